package dev.tallygate.server.cli;

import dev.tallygate.server.local.Resources;

/** A command that starts things, runs until it is told to stop, and then stops them in order. */
public abstract class ServingCommand extends LocalCommand {

  /**
   * Starts what is to run, leaving it in {@code resources}, and returns when it is time to stop.
   */
  protected abstract void serve(Resources resources) throws Exception;

  @Override
  protected final int run() throws Exception {
    try (StopSignal signal = new StopSignal();
        Resources resources = new Resources()) {
      try {
        serve(resources);
      } catch (Exception e) {
        // Libraries report an interrupt in many ways; after the signal, none of them is a fault.
        if (!signal.received()) {
          throw e;
        }
        err().println("Stopping.");
      }
    }
    return DONE;
  }
}
