package dev.vkreel.softgpu.harness;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Ties features to a test whose result would change without them. A feature that only lifts a restriction is tied to a
 * test that does the permitted thing. {@code CapabilitiesTest} fails for an advertised feature that no test covers.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Covers {
    String[] value();
}
