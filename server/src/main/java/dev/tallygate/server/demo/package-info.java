/**
 * The generated teams and traffic of {@code tallygate demo}, which reach the node through its
 * public API.
 */
@NullMarked
package dev.tallygate.server.demo;

import org.jspecify.annotations.NullMarked;
