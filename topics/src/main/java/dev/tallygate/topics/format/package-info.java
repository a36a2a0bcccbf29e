/**
 * The bytes of stored records. All of it is Avro, written by hand because every event passes
 * through it.
 */
@NullMarked
package dev.tallygate.topics.format;

import org.jspecify.annotations.NullMarked;
