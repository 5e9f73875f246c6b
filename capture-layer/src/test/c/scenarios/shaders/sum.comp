#version 450
layout(binding = 0) buffer Word { uint word; } buffers[3];
layout(binding = 1) uniform Inline { uvec4 numbers; };

void main() { buffers[2].word = buffers[0].word + 10 * buffers[1].word + 100 * numbers.w; }
