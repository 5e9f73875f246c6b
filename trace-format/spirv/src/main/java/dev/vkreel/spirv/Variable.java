package dev.vkreel.spirv;

/** A variable outside any function. Its type is what it holds, not the pointer; the initialiser is an id, or 0. */
public record Variable(int id, int storageClass, Type type, int initializer) {}
