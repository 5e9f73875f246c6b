package dev.vkreel.softgpu.shader;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ControlFlowTest {
    /** Each shader runs as the GLSL compiler left it, with variables, and after the optimiser has made phis of them. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "uint f(uint x, uint n) { if ((x & 1u) != 0u) { if ((x & 2u) != 0u) return 5u; x *= 3u; } else if (n > 3u) x += n; return x; }",
                "uint f(uint x, uint n) { uint steps = 0u; for (x = x % 999u + 1u; x != 1u; steps++) x = (x & 1u) == 0u ? x / 2u : 3u * x + 1u; return steps; }",
                "uint f(uint x, uint n) { uint i; for (i = 0u; i < 40u; i++) { if ((x >> (i & 31u) & 3u) == 3u) continue; if ((x += i) % 17u == 0u) break; } return x + i; }",
                "uint f(uint x, uint n) { for (uint i = 0u; i < n; i++) for (uint j = 0u; j < (x & 7u); j++) if ((x + i * j) % 23u == 0u) return i * 16u + j; return x; }",
                "uint f(uint x, uint n) { uint a = x, b = 1u, c = 2u; for (uint i = 0u; i < (x & 15u); i++) { uint t = a; a = b; b = c; c = t; } return a + 3u * b + 7u * c; }",
                "uint f(uint x, uint n) { uint a = 1u, b = 2u; for (uint i = 0u; i < n * 5u; i++) { uint t = a; a = b; b = t + (i > 20u ? x : 0u); } return a ^ b; }",
                "uint f(uint x, uint n) { switch (x & 7u) { case 0u: x += 9u; case 1u: case 2u: x *= 5u; break; default: x ^= n; case 5u: return x >> 1; case 6u: break; } return x; }",
                "uint f(uint x, uint n) { do { switch (x % 5u) { case 0u: x = x / 5u + 1u; continue; case 1u: return x; default: x >>= 1; } x--; } while (x > 50u && x < 4000000000u); return x; }",
                "uint f(uint x, uint n) { if (n == 0u) while (true) x++; if (x > 0xfffffff0u) while (x != 0u) x >>= 1; return x; }",
                "bool bump(inout uint x) { x = x * 5u + 1u; return (x & 64u) != 0u; } uint f(uint x, uint n) { return (bump(x) && bump(x)) || bump(x) ? x : ~x; }",
                "uint f(uint x, uint n) { uint a[40]; for (uint i = 0u; i < 40u; i++) a[i] = x * i; a[x % 40u] = n; return a[(x >> 8) % 40u] + a[n] + a[39]; }",
                "const uint T[5] = uint[](3u, 1u, 4u, 1u, 5u); struct S { uvec2 v[2]; uint w; };"
                        + "uint f(uint x, uint n) { S s[2] = S[](S(uvec2[](uvec2(x), uvec2(n)), 1u), S(uvec2[](uvec2(7u), uvec2(x, 9u)), 2u));"
                        + "s[x & 1u].v[x >> 1 & 1u][x >> 2 & 1u] = T[x % 5u]; S t = s[x >> 3 & 1u]; return t.v[0].x + 3u * t.v[1].y + t.w + T[n % 5u]; }"
            })
    void lanesTakeTheirOwnPaths(String function) {
        byte[] spirv = Compute.glsl(Compute.BUFFERS + function + """
                layout(local_size_x = 50) in;
                void main() { if (ID % 19u != 0u) results[ID] = f(words[ID], words[0] % 4u + 5u); }
                """);
        for (byte[] form : new byte[][] {spirv, Optimiser.toPhis(spirv)}) {
            Compute.of(form, 9, Compute.randomWords(450), 450).assertMatchesBothDrivers();
        }
    }
}
