package dev.tallygate.topics.policy;

/**
 * One version of the policy: who made it, when and why.
 *
 * @param actor the name of a key, or of the part of Tallygate that made it
 */
public record Revision(long version, long time, String actor, String reason, String summary) {}
