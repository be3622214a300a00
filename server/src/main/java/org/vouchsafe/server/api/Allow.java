package org.vouchsafe.server.api;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.vouchsafe.server.access.Role;

/**
 * The roles that may call an endpoint. The server does not start if an endpoint under {@code /api} lacks this
 * annotation.
 */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
public @interface Allow {
    Role[] value();
}
