package dev.vkreel.softgpu.shader;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Gpu;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ArithmeticTest {
    private static final String INTS = "ivec4 a = ivec4(ua), b = ivec4(ub), c = ivec4(uc);";
    private static final String FLOATS =
            "vec4 a = uintBitsToFloat(ua), b = uintBitsToFloat(ub), c = uintBitsToFloat(uc);";

    private static int anyInt(Random random) {
        int[] edges = {0, 1, -1, 2, Integer.MIN_VALUE, Integer.MAX_VALUE};
        return random.nextInt(4) == 0 ? edges[random.nextInt(edges.length)] : random.nextInt() >> random.nextInt(32);
    }

    private static int smallFloat(Random random) {
        return Float.floatToIntBits(random.nextFloat(-4, 4));
    }

    private static int edgeFloat(Random random) {
        float[] edges = {
            0,
            -0f,
            1,
            -1,
            2.5f,
            Float.NaN,
            Float.POSITIVE_INFINITY,
            Float.NEGATIVE_INFINITY,
            Float.MAX_VALUE,
            -Float.MAX_VALUE
        };
        return Float.floatToIntBits(edges[random.nextInt(edges.length)]);
    }

    @Test
    void integers() {
        new Expressions(
                        ArithmeticTest::anyInt,
                        INTS + "uint high, low; int sh, sl; int at = c.x & 15, n = c.y & 15;",
                        """
                a.x + b.x - c.x * a.y
                -a.x + abs(b.x) + sign(c.x)
                (a.x | 1) / ((b.x & 0xffff) + 1)
                (a.x | 1) / -((b.x & 0xffff) + 1)
                (a.x & 0x7fffffff) % ((b.x & 0xffff) + 1)
                ua.x / (ub.x | 1u) + ua.y % (ub.y | 1u)
                ua.x / 8u + ua.y % 16u + ua.z / 7u + uint(a.w / 4)
                ua.x % 0x7ffffffdu + ua.y / 0x7ffffffdu + ua.z / 0x80000001u + uint(a.w / -3 + a.x / 1000003)
                a.x & b.x | ~c.x ^ a.y
                (a.x << (b.x & 31)) + (a.y >> (b.y & 31)) + (a.z << 3) + (a.w >> 5)
                (ua.x >> (ub.x & 31u)) + (ua.y >> 7)
                min(a.x, b.x) + max(a.y, b.y) + clamp(c.x, -100, 100)
                min(ua.x, ub.x) + max(ua.y, ub.y) + clamp(uc.x, 5u, 0x80000005u)
                int(a.x < b.x) + 2 * int(a.x <= b.x) + 4 * int(a.x > b.x) + 8 * int(a.x >= b.x) + 16 * int(a.x == b.x)
                int(ua.x < ub.x) + 2 * int(ua.x <= ub.x) + 4 * int(ua.x > ub.x) + 8 * int(ua.x >= ub.x) + 16 * int(ua.x != ub.x)
                any(lessThan(a, b)) ^^ all(greaterThan(b.xy, c.xy)) == (a.x > 0)
                mix(a, b, lessThan(c, ivec4(0))).z
                bitCount(a.x) + 64 * findLSB(a.y) + 4096 * findMSB(a.z) + 262144 * findMSB(ua.w)
                bitfieldReverse(a.x)
                bitfieldExtract(a.x, at, n) + int(bitfieldExtract(ua.y, at, n))
                bitfieldInsert(a.x, b.x, at, n)
                bitfieldExtract(a.x, 0, 32) + bitfieldInsert(a.x, b.x, 0, 32)
                uaddCarry(ua.x, ub.x, high) + 3u * high
                usubBorrow(ua.x, ub.x, high) + 3u * high
                (umulExtended(ua.x, ub.x, high, low), high + 3u * low)
                (imulExtended(a.x, b.x, sh, sl), sh + 3 * sl)
                float(a.x)
                float(ua.x >> 8 << 8)
                uint(float(ua.x >> 8 << 8))
                int(float(a.x >> 8) * 0.37)
                a[b.x & 3]
                (c[b.x & 3] = 7, c.x + 3 * c.y + 5 * c.z + 9 * c.w)""")
                .assertExactly(Gpu.lavapipe(), Gpu.swiftShader());
    }

    @Test
    void floatsWithExactResults() {
        new Expressions(ArithmeticTest::smallFloat, FLOATS + "float whole; int exponent;", """
                a.x + b.x
                a.x - b.x
                a.x * b.x
                -abs(a.x) * sign(b.x)
                int(floor(a.x)) + 16 * int(ceil(a.y)) + 256 * int(trunc(a.z)) + 4096 * int(roundEven(a.w))
                int(roundEven(floor(a.x) + 0.5))
                min(a.x, b.x) + clamp(c.x, -1.0, 2.0)
                max(a.x, b.x) + step(a.y, b.y)
                a.x < b.x ? c.x : c.y
                modf(a.x, whole)
                int(whole)
                frexp(a.x, exponent)
                exponent
                ldexp(a.x, int(b.x * 20.0))
                packSnorm4x8(a * 0.3)
                packUnorm4x8(a * 0.3)
                packSnorm2x16(a.xy * 0.3)
                packUnorm2x16(a.xy * 0.3)
                packHalf2x16(floor(a.xy * 64.0) + 0.25)
                unpackHalf2x16(ua.x & 0xbfffbfffu | 0x04000400u).x
                unpackHalf2x16(ua.x & 0xbfffbfffu | 0x04000400u).y""")
                .assertExactly(Gpu.lavapipe(), Gpu.swiftShader());
    }

    @Test
    void comparisonsOfInfinitiesAndNaNs() {
        new Expressions(ArithmeticTest::edgeFloat, FLOATS, """
                a.x < b.x
                a.y <= b.y
                a.z > b.z
                a.w >= b.w
                a.x == c.x
                a.y != c.y
                isnan(a.x)
                isinf(a.x)
                (a.x > 0.0 && b.x <= 1.0) ? floatBitsToUint(c.x) : 7u
                (ua.x & 0x800000u) != 0u ? b.x : c.x""").assertExactly(Gpu.swiftShader());
    }

    @Test
    void floatsThatPassThroughIntegersKeepTheirBits() {
        new Expressions(ArithmeticTest::smallFloat, FLOATS + "uint twice = floatBitsToUint(c.x * 2.0);", """
                uintBitsToFloat(twice) * 0.5
                uintBitsToFloat(mix(twice, floatBitsToUint(-c.y), a.x < b.x)) * 4.0
                mix(twice, 0x80000000u, a.y < b.y)
                mix(twice, 0xffc12345u, a.z < b.z) >> 4
                mix(twice, floatBitsToUint(uintBitsToFloat(ua.x | 0x7fc00000u)), a.w < b.w) >> 4""")
                .assertExactly(Gpu.swiftShader());
    }

    @Test
    void clampingTurnsNaNIntoANumberAsLavapipeDoes() {
        new Expressions(ArithmeticTest::edgeFloat, FLOATS, """
                max(a.x, 0.5) * 0.5
                min(a.y, 0.5) * 0.5
                clamp(a.z, 0.25, 1.0) + 1.0""").assertExactly(Gpu.lavapipe());
    }

    @Test
    void geometryAndMatrices() {
        String matrices =
                "mat4 m = mat4(a, b, c, a.wzyx * b) * 0.25; mat4 d = m + mat4(9.0); mat2x3 r = mat2x3(a.xyz, b.xyz);";
        new Expressions(ArithmeticTest::smallFloat, FLOATS + matrices, """
                a.x / (abs(b.x) + 0.1) + fract(c.x)
                mod(a.x, 0.75)
                mix(a.x, b.x, c.x) + fma(a.y, b.y, c.y)
                smoothstep(-1.0, 2.0, a.x)
                radians(a.x) + degrees(a.y)
                sqrt(abs(a.x)) + inversesqrt(abs(a.y) + 0.1)
                dot(a, b)
                length(a.xyz) + distance(b, c) + length(a.x)
                dot(cross(a.xyz, b.xyz), vec3(1, 2, 3))
                dot(normalize(a), b)
                faceforward(a, b, c).y
                reflect(a, normalize(b)).z
                refract(normalize(a), normalize(b), 0.5).x + refract(vec2(1, 0), vec2(0, 1), 2.0).x
                dot(m * a, b) * 0.1
                dot(a * m, b) * 0.1
                (m * d)[1][2] + (m * 3.0)[3][0]
                (r * c.xy).z + (c.xyz * r).y
                (transpose(r) * r)[0][1] + transpose(r)[2][0] + (r * transpose(r))[2][1]
                outerProduct(a.xyz, b.xy)[1][2] + matrixCompMult(m, d)[2][1]
                determinant(d)
                determinant(mat3(d)) + determinant(mat2(d))
                10.0 * (inverse(d)[1][3] + inverse(mat3(d))[2][0] + inverse(mat2(d))[0][1] + inverse(d)[2][2])
                dot(unpackSnorm4x8(ua.x), a) + dot(unpackUnorm4x8(ua.y), b)
                dot(unpackSnorm2x16(ua.x), a.xy) + dot(unpackUnorm2x16(ua.y), b.xy)""")
                .assertWithin(1e-4, Gpu.lavapipe(), Gpu.swiftShader());
    }

    /** The bound is the specification's for sine and cosine, 2^-11: the drivers are no closer than that. */
    @Test
    void transcendentals() {
        new Expressions(ArithmeticTest::smallFloat, FLOATS, """
                sin(a.x) + 2.0 * cos(a.y)
                tan(a.x * 0.25)
                asin(a.x * 0.24)
                acos(a.x * 0.24)
                atan(a.x)
                atan(a.x, b.x)
                sinh(a.x)
                cosh(a.x)
                tanh(a.x)
                asinh(a.x)
                acosh(abs(a.x) + 1.1)
                atanh(a.x * 0.24)
                exp(a.x) + exp2(b.x)
                log(abs(a.x)) + log2(abs(b.x))
                pow(abs(a.x), b.x)
                pow(abs(a.x), 2.0) + pow(abs(a.y) * 0.3, 32.0) + pow(abs(a.z), 5.0)
                pow(max(a.x, 0.0), 2.2)""")
                .assertWithin(0x1p-11, Gpu.lavapipe(), Gpu.swiftShader());
    }

    enum Function {
        EXP2("exp2(x)", -100, 100),
        LOG2("log2(x)", 0.001f, 4),
        SIN("sin(x)", -300, 300),
        COS("cos(x)", -300, 300),
        ATAN("atan(x)", -20, 20);

        final String glsl;
        final float low;
        final float high;

        Function(String glsl, float low, float high) {
            this.glsl = glsl;
            this.low = low;
            this.high = high;
        }

        DoubleUnaryOperator exact() {
            return switch (this) {
                case EXP2 -> x -> Math.pow(2, x);
                case LOG2 -> x -> Math.log(x) / Math.log(2);
                case SIN -> Math::sin;
                case COS -> Math::cos;
                case ATAN -> Math::atan;
            };
        }
    }

    /** Three units in the last place, or 2^-21, are what Vulkan asks of exp2 and log2. */
    @ParameterizedTest
    @EnumSource
    void polynomialsAreAsExactAsTheStrictestBound(Function function) {
        int[] input = new Random(1)
                .doubles(4096, function.low, function.high)
                .mapToInt(x -> Float.floatToIntBits((float) x))
                .toArray();
        int[] results = Compute.of("""
                layout(local_size_x = 64) in;
                void main() { float x = uintBitsToFloat(words[ID]); results[ID] = floatBitsToUint(%s); }
                """.formatted(function.glsl), input.length / 64, input, input.length)
                .onSoft();
        for (int i = 0; i < input.length; i++) {
            double exact = function.exact().applyAsDouble(Float.intBitsToFloat(input[i]));
            double allowed = Math.max(3 * Math.ulp((float) exact), function == Function.EXP2 ? 0 : 0x1p-21);
            assertThat(Math.abs(Float.intBitsToFloat(results[i]) - exact)).isLessThanOrEqualTo(allowed);
        }
    }

    @Test
    @Covers({"shaderInt8", "shaderInt16", "shaderInt64"})
    void narrowAndWideIntegers() {
        String types = INTS + """
                i8vec4 b8 = i8vec4(a); u8vec4 u8 = u8vec4(ub); i16vec4 s = i16vec4(a); u16vec4 us = u16vec4(ub);
                int64_t w = packInt2x32(a.xy), k = packInt2x32(b.xy); uint64_t ul = uint64_t(w), uk = uint64_t(k);
                #define FOLD(v) (unpackUint2x32(uint64_t(v)).x + 3u * unpackUint2x32(uint64_t(v)).y)
                """;
        new Expressions(ArithmeticTest::anyInt, types, """
                int(b8.x * b8.y + b8.z) + int(-b8.w)
                uint(u8.x * u8.y - u8.z) + uint(~u8.w)
                int(s.x * s.y - s.z) + int(abs(s.w))
                int(s.x >> (us.x & 15us)) + int(us.y << (us.x & 15us)) + int(us.z >> 3us)
                int((s.x | 1s) / int16_t(us.x & 255us | 1us)) + int(us.y % (us.z | 1us))
                int(s.x < s.y) + 2 * int(us.x < us.y) + 4 * int(b8.x >= b8.y) + 8 * int(u8.x == u8.y)
                int(min(s.x, s.y)) + int(max(us.x, us.y)) + int(sign(b8.x))
                pack32(u8) + pack32(us.xy) + uint(unpack8(ua.x).z) + uint(unpack16(ua.y).y) + uint(pack16(u8.zw))
                float(s.x) + float(u8.y)
                int(int16_t(float(b8.x) * 3.5))
                FOLD(w * k + w - 5L)
                FOLD(-w ^ ~k & abs(w))
                FOLD((w | 1L) / (k & 0xffffffffffL | 1L))
                FOLD(ul / (uk | 1UL) + ul % (uk | 1UL))
                FOLD((w >> (c.x & 63)) + (w << (c.y & 63)) + int64_t(ul >> (c.z & 63)))
                int(w < k) + 2 * int(ul < uk) + 4 * int(w == k) + 8 * int(ul >= uk)
                FOLD(min(w, k) + int64_t(max(ul, uk)))
                FOLD(int64_t(a.x) + int64_t(uint64_t(ua.y)) + int64_t(s.x) + int64_t(pack64(us)))
                float(w)
                float(ul)
                FOLD(uint64_t(double(ul >> 11 << 11)))
                FOLD(int64_t(double(w >> 11)))""").assertExactly(Gpu.lavapipe());
    }

    @Test
    @Covers("shaderFloat64")
    void doubles() {
        new Expressions(
                        ArithmeticTest::smallFloat,
                        FLOATS + "dvec4 d = dvec4(a) * 1.1lf, e = dvec4(b); int exponent;",
                        """
                unpackDouble2x32(d.x + e.x).x
                unpackDouble2x32(d.x * e.x).x
                unpackDouble2x32(d.x / e.x).x
                unpackDouble2x32(sqrt(abs(d.x))).x
                float(packDouble2x32(uvec2(ua.x, 0x40000000u)) - 2.0lf)
                int(floor(d.x)) + 16 * int(ceil(d.y)) + 256 * int(trunc(d.z)) + 4096 * int(roundEven(d.w))
                float(min(d.x, e.x) + clamp(d.y, -1.0lf, 1.0lf) * sign(e.y))
                int(d.x < e.x) + 2 * int(d.y >= e.y)
                float(double(ua.x) - double(int(ua.y)))
                uint(abs(d.x) * 9.0e8lf)
                float(frexp(d.x, exponent))
                exponent
                float(ldexp(d.x, int(b.x * 9.0)))
                float(dot(d, e) + length(d))""")
                .assertExactly(Gpu.lavapipe());
    }

    /** A half has 11 bits, and the driver may round either way. */
    @Test
    @Covers("shaderFloat16")
    void halves() {
        new Expressions(
                        ArithmeticTest::smallFloat,
                        FLOATS + "f16vec4 h = f16vec4(floor(a * 64.0) / 64.0), g = f16vec4(floor(b * 64.0) / 64.0);",
                        """
                float(h.x * g.x)
                float(h.x + g.x) + float(max(h.y, g.y))
                float(h.x / (abs(g.x) + 1.0hf))
                float((h.x + 1024.0hf) - g.x * 0.0hf) * 0.001
                float(int(h.x * 4.0hf)) + float(h.x < g.x)
                float(packFloat2x16(h.xy + 9.0hf) >> 16)
                float(sqrt(abs(h.x)))""")
                .assertWithin(0x1p-10, Gpu.lavapipe());
    }
}
