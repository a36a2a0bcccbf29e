package dev.tallygate.ledger.event;

import dev.tallygate.ledger.provider.ProviderUsage;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An event as a producer sent it, not yet checked. Missing text is empty.
 *
 * @param time null for the time of arrival
 * @param quantities decimal text by metric
 * @param llm what a provider's response adds, or {@link ProviderUsage#NONE}
 * @param readings values by slug, for meters that do not add up
 */
public record EventDraft(
    String team,
    String source,
    String id,
    @Nullable String user,
    @Nullable Long time,
    Map<String, String> quantities,
    ProviderUsage llm,
    Map<String, String> dimensions,
    Map<String, String> metadata,
    Map<String, String> readings) {}
