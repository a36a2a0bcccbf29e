/**
 * The commands that read and check the books: {@code usage}, {@code report}, {@code reconcile} and
 * {@code rebuild}.
 */
@NullMarked
package dev.tallygate.server.command.books;

import org.jspecify.annotations.NullMarked;
