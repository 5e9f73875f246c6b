package dev.vkreel.vulkan.value;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** What a record component is in C, since an {@code int} alone does not say which enum it holds. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface CType {
    /** The name of the type, without pointers. */
    String value();

    /** The C member that holds this array's size, where that is not a component of its own. */
    String count() default "";

    /** Whether the driver fills it. */
    boolean output() default false;
}
