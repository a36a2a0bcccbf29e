/** The Avro schemas of Tallygate's topics, and the frame that names a record's schema. */
@NullMarked
package dev.tallygate.schemas;

import org.jspecify.annotations.NullMarked;
