#version 450
layout(local_size_x = 64) in;
layout(binding = 0) buffer Words { uint words[]; };
layout(push_constant) uniform Constants { uint step; };

void main() {
    uint index = gl_GlobalInvocationID.x * step;
    words[index] = 3 * index + 1;
}
