package dev.tallygate.enforcer.owner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code -Dtallygate.seed=N} runs one seed, and {@code -Dtallygate.seeds=N} that many. */
class SimulationTest {
  @Test
  void noScheduleOfFaultsPassesALimitLosesAnAnswerOrCountsTwice() {
    Long only = Long.getLong("tallygate.seed");
    long[] seeds =
        only == null
            ? LongStream.range(0, Long.getLong("tallygate.seeds", 400)).toArray()
            : new long[] {only};
    long answers = 0;
    for (long seed : seeds) {
      Simulation simulation = new Simulation(seed, Simulation.Sabotage.NONE);
      assertThatCode(simulation::run).as("seed %d", seed).doesNotThrowAnyException();
      answers += simulation.answers;
    }
    assertThat(answers / seeds.length)
        .as("answers for each seed")
        .isGreaterThan(only == null ? 50 : 0);
  }

  @ParameterizedTest
  @EnumSource(names = "NONE", mode = EnumSource.Mode.EXCLUDE)
  void itNoticesABrokenProtocol(Simulation.Sabotage sabotage) {
    assertThat(LongStream.range(0, 20))
        .anyMatch(
            seed -> catchThrowable(new Simulation(seed, sabotage)::run) instanceof AssertionError);
  }
}
