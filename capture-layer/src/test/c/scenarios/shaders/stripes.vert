#version 450
const vec2 corners[6] = vec2[](vec2(0, 0), vec2(1, 0), vec2(0, 1), vec2(0, 1), vec2(1, 0), vec2(1, 1));

void main() {
    vec2 corner = corners[gl_VertexIndex % 6];
    gl_Position = vec4((gl_VertexIndex / 6 + corner.x) / 2 - 1, corner.y * 2 - 1, 0, 1);
}
