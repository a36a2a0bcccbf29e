package dev.tallygate.server.faults;

import dev.tallygate.server.fixture.ServerProcess;
import dev.tallygate.server.local.DataDirectory;
import java.io.IOException;
import java.util.Random;

/** What is done to a cluster under load. Each leaves it whole again. */
enum Fault {
  /** An owner is killed, and comes back without its state. */
  WIPE {
    @Override
    double inflict(Cluster cluster, Load load, Random random) throws IOException {
      return kill(cluster.anOwner(random), load, true);
    }
  },
  /** An owner is stopped until others have its teams, and then wakes with calls in hand. */
  PAUSE {
    @Override
    double inflict(Cluster cluster, Load load, Random random) throws IOException {
      ServerProcess node = cluster.anOwner(random);
      node.signal("STOP");
      try {
        return load.awaitAnswers();
      } finally {
        node.signal("CONT");
      }
    }
  },
  /** The only broker is killed and started again. */
  BROKER {
    @Override
    double inflict(Cluster cluster, Load load, Random random) throws IOException {
      cluster.broker().kill();
      long killed = System.nanoTime();
      cluster.broker().start();
      return (System.nanoTime() - killed) / 1e9 + load.awaitAnswers();
    }
  },
  /** Postgres is down while a few thousand calls are decided. */
  POSTGRES {
    @Override
    double inflict(Cluster cluster, Load load, Random random) throws IOException {
      cluster.stopPostgres();
      double seconds = load.awaitAnswers();
      load.awaitCalls(load.calls() + 3000);
      cluster.startPostgres();
      return seconds;
    }
  },
  /** An owner is killed, and comes back with what it had on disk. */
  KILL {
    @Override
    double inflict(Cluster cluster, Load load, Random random) throws IOException {
      return kill(cluster.anOwner(random), load, false);
    }
  };

  /** Returns the seconds from the fault until every team had an answer again. */
  abstract double inflict(Cluster cluster, Load load, Random random) throws IOException;

  private static double kill(ServerProcess node, Load load, boolean wipe) throws IOException {
    node.kill();
    double seconds = load.awaitAnswers();
    if (wipe) {
      DataDirectory.deleteTree(node.data());
    }
    node.start();
    return seconds;
  }
}
