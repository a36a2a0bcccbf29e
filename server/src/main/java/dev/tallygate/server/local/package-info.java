/** What a server keeps on its machine: the data directory, its ports and how to find it. */
@NullMarked
package dev.tallygate.server.local;

import org.jspecify.annotations.NullMarked;
