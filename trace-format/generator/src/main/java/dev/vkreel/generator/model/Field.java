package dev.vkreel.generator.model;

/**
 * A struct's member or a command's parameter.
 *
 * @param type the C type without pointers, aliases resolved
 * @param pointers how many stars the C declaration has
 * @param output whether it is a parameter that the driver fills
 * @param when a C condition under which the program's value may be read, or empty for always
 */
public record Field(String name, String type, int pointers, Element element, Form form, boolean output, String when) {}
