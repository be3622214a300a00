/** Single sign-on with OpenID Connect: who a person is, and what their claims entitle them to. */
@NullMarked
package org.vouchsafe.server.sso;

import org.jspecify.annotations.NullMarked;
