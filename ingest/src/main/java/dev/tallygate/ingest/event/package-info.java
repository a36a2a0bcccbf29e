/** Events as producers send them, whatever their encoding. */
@NullMarked
package dev.tallygate.ingest.event;

import org.jspecify.annotations.NullMarked;
