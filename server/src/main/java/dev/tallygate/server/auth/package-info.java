/** Works out who is calling, from a key, a token or a certificate. */
@NullMarked
package dev.tallygate.server.auth;

import org.jspecify.annotations.NullMarked;
