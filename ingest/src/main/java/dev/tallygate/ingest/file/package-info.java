/**
 * Files as people save them: encodings, delimiters, title rows, numbers and dates. What a file
 * leaves open is refused with the flag that settles it.
 */
@NullMarked
package dev.tallygate.ingest.file;

import org.jspecify.annotations.NullMarked;
