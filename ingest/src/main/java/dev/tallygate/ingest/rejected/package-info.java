/** Lists and replays the input that lies in usage.rejected. */
@NullMarked
package dev.tallygate.ingest.rejected;

import org.jspecify.annotations.NullMarked;
