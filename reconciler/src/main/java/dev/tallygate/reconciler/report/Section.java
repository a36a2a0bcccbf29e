package dev.tallygate.reconciler.report;

/**
 * A part of a report.
 *
 * @param spansTeams whether it may speak of any team, and so is left out of one team's report
 */
record Section(String title, boolean spansTeams, String query) {
  Section(String title, String query) {
    this(title, false, query);
  }
}
