#version 450
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require
layout(buffer_reference) buffer Word { uint word; };
layout(buffer_reference) buffer Table { Word pointer; uvec2 number; };
layout(push_constant) uniform Constants { Table table; };

void main() { Word(table.number).word = table.pointer.word + 1; }
