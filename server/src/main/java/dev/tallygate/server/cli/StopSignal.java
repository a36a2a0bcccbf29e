package dev.tallygate.server.cli;

import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Turns Ctrl-C, SIGTERM and a hang-up into an interrupt of the command, so that it stops in order
 * and exits with its own code. A second signal ends the process at once.
 */
public final class StopSignal implements AutoCloseable {
  private final Thread command = Thread.currentThread();
  private final Map<String, Object> formerHandlers = new ConcurrentHashMap<>();
  private volatile boolean received;

  /** Watches on behalf of the current thread. */
  public StopSignal() throws ReflectiveOperationException {
    Runnable stop = this::stop;
    var run =
        MethodHandles.publicLookup()
            .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
            .bindTo(stop);
    Object handler =
        MethodHandleProxies.asInterfaceInstance(
            Class.forName("sun.misc.SignalHandler"),
            MethodHandles.dropArguments(run, 0, Object.class));
    List.of("INT", "TERM", "HUP").forEach(name -> formerHandlers.put(name, handle(name, handler)));
  }

  private void stop() {
    received = true;
    close();
    command.interrupt();
  }

  /** By reflection, because the compiler's warning about this class cannot be suppressed. */
  private static Object handle(String name, Object handler) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      return signal
          .getMethod("handle", signal, Class.forName("sun.misc.SignalHandler"))
          .invoke(null, signal.getConstructor(String.class).newInstance(name), handler);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot handle SIG" + name, e);
    }
  }

  public boolean received() {
    return received;
  }

  @Override
  public void close() {
    formerHandlers.forEach(StopSignal::handle);
  }
}
