package dev.vkreel.softgpu.shader.translate;

import static dev.vkreel.softgpu.shader.ir.Operation.*;

import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;

/**
 * Exponentials, logarithms and angles for floats, built from basic operations so that they vectorise and give the same bits
 * on every machine. The polynomials are least-squares fits on Chebyshev nodes, lowest power first, good to about 1e-7.
 */
final class Transcendentals {
    /** (2^x - 1) / x on [0, 1]. */
    private static final double[] EXP2 = {0.693151363, 0.240164154, 0.0558004471, 0.00901668762, 0.00186718286};
    /** log2((1 + t) / (1 - t)) / t in t², for |t| up to 0.1716. */
    private static final double[] LOG2 = {2.88539008, 0.961798848, 0.576714275, 0.431739413};
    /** sin(x) / x in x², up to a quarter turn. */
    private static final double[] SIN = {1, -0.166666603, 0.00833308362, -0.000198108087, 2.60830291e-06};
    /** cos(x) in x², up to a quarter turn. */
    private static final double[] COS = {1, -0.499999995, 0.0416666401, -0.00138883968, 2.4761573e-05, -2.60719567e-07};
    /** atan(x) / x in x², up to 1. */
    private static final double[] ATAN = {
        1, -0.333323414, 0.19973358, -0.140362163, 0.0995408442, -0.0599953011, 0.0245849897, -0.00478045336
    };
    /** Pi in parts so short that their products with a small whole number are exact. */
    private static final double[] PI_PARTS = {3.140625, 0x1.fb4p-11, Math.PI - 3.140625 - 0x1.fb4p-11};

    private static final double LN_2 = 0.6931471805599453;
    private static final int FRACTION_BITS = 23;
    private static final int ONE = 1 << FRACTION_BITS;
    private static final int BIAS = 127;
    private static final int ROOT_2_FRACTION = 0x3504f3;
    private static final int MAX_WHOLE_POWER = 256;
    /** Beyond this, tanh is 1 as a float. */
    private static final double TANH_SATURATES = 10;

    private final Builder b;
    private final boolean keepsNans;

    Transcendentals(Builder builder, boolean keepsNans) {
        this.b = builder;
        this.keepsNans = keepsNans;
    }

    /** A power, from the product of a logarithm and an exponent. 0 to the 0 is undefined; lighting counts on lavapipe's 0. */
    Node power(Node product) {
        return exp2(keepsNans ? product : b.op(MAX, product, b.like(product, -BIAS)));
    }

    Node exp2(Node x) {
        Node bounded = between(x, -BIAS, BIAS + 1);
        Node whole = b.op(FLOOR, bounded);
        Node fraction = b.sub(bounded, whole);
        Node scale = b.cast(BITCAST, Kind.FLOAT, b.with(SHL, b.add(b.convert(Kind.INT, whole), BIAS), FRACTION_BITS));
        return b.mul(b.add(b.mul(fraction, polynomial(fraction, EXP2)), 1), scale);
    }

    Node log2(Node x) {
        Node bits = b.cast(BITCAST, Kind.INT, x);
        Node fraction = b.with(AND, bits, ONE - 1);
        // The significand is taken between the root of a half and the root of two.
        Node below = b.with(SHR, b.add(fraction, -ROOT_2_FRACTION), Integer.SIZE - 1);
        Node digits = b.add(fraction, ONE);
        Node significand = b.mul(b.convert(Kind.FLOAT, b.add(digits, b.and(digits, below))), 0.5 / ONE);
        Node exponent = b.add(b.add(b.with(SHR, bits, FRACTION_BITS), below), 1 - BIAS);
        Node t = b.div(b.add(significand, -1), b.add(significand, 1));
        // Both are 0 for a finite positive x. The first overflows to minus infinity for x up to 0.
        Node pole = b.add(
                b.mul(b.mul(b.add(b.op(SIGN, x), -1), Float.MAX_VALUE), 2),
                b.op(NAN_MAX, b.add(x, -Float.MAX_VALUE), b.like(x, 0)));
        return b.add(b.add(b.mul(t, polynomial(b.mul(t, t), LOG2)), b.convert(Kind.FLOAT, exponent)), pole);
    }

    Node exp(Node x) {
        return exp2(b.mul(x, 1 / LN_2));
    }

    Node log(Node x) {
        return b.mul(log2(x), LN_2);
    }

    Node pow(Node x, Node y) {
        double exponent = y.isConstant() ? y.kind().valueOf(y.bits()) : 0;
        if (exponent < 1 || exponent > MAX_WHOLE_POWER || exponent != Math.rint(exponent)) {
            Node product = b.mul(y, log2(x));
            return exponent == 0 ? power(product) : exp2(product);
        }
        // A negative base is undefined. Drivers multiply out the smallest powers, and programs have come to rely on it.
        int power = (int) exponent;
        Node base = power <= 4 ? x : b.op(NAN_MAX, x, b.like(x, 0));
        Node result = base;
        for (int bit = Integer.highestOneBit(power) >> 1; bit != 0; bit >>= 1) {
            result = b.mul(result, result);
            result = (power & bit) == 0 ? result : b.mul(result, base);
        }
        return result;
    }

    Node sin(Node x) {
        Node rest = withinQuarterTurn(x);
        return withSignOfTurn(x, b.mul(rest, polynomial(b.mul(rest, rest), SIN)));
    }

    Node cos(Node x) {
        Node rest = withinQuarterTurn(x);
        return withSignOfTurn(x, polynomial(b.mul(rest, rest), COS));
    }

    private Node halfTurns(Node x) {
        return b.op(RINT, b.mul(x, 1 / Math.PI));
    }

    private Node withinQuarterTurn(Node x) {
        Node rest = x;
        for (double part : PI_PARTS) {
            rest = b.sub(rest, b.mul(halfTurns(x), part));
        }
        return rest;
    }

    private Node withSignOfTurn(Node x, Node value) {
        Node sign = b.convert(
                Kind.FLOAT, b.sub(b.integer(1), b.with(SHL, b.with(AND, b.convert(Kind.INT, halfTurns(x)), 1), 1)));
        return b.mul(between(value, -1, 1), sign);
    }

    Node atan2(Node y, Node x) {
        Node across = b.op(ABS, x);
        Node up = b.op(ABS, y);
        Node t =
                b.div(b.op(NAN_MIN, across, up), b.op(NAN_MAX, b.op(NAN_MAX, across, up), b.like(x, Float.MIN_NORMAL)));
        Node angle = b.mul(t, polynomial(b.mul(t, t), ATAN));
        angle = reflect(angle, b.less(across, up), Math.PI / 2);
        angle = reflect(angle, b.less(x, b.like(x, 0)), Math.PI);
        return reflect(angle, b.less(y, b.like(y, 0)), 0);
    }

    /** Where the condition holds, {@code from - angle}. */
    private Node reflect(Node angle, Node condition, double from) {
        Node minusOne = b.convert(Kind.FLOAT, condition);
        return b.sub(b.mul(angle, b.add(b.add(minusOne, minusOne), 1)), b.mul(minusOne, from));
    }

    Node asin(Node x) {
        return atan2(x, otherLeg(x));
    }

    Node acos(Node x) {
        return atan2(otherLeg(x), x);
    }

    private Node otherLeg(Node x) {
        return b.op(SQRT, b.mul(b.sub(b.like(x, 1), x), b.add(x, 1)));
    }

    Node sinh(Node x) {
        return b.mul(b.sub(exp(x), exp(b.op(NEG, x))), 0.5);
    }

    Node cosh(Node x) {
        return b.mul(b.add(exp(x), exp(b.op(NEG, x))), 0.5);
    }

    Node tanh(Node x) {
        Node grown = exp(b.mul(between(x, -TANH_SATURATES, TANH_SATURATES), 2));
        return b.div(b.add(grown, -1), b.add(grown, 1));
    }

    Node asinh(Node x) {
        return b.mul(b.op(SIGN, x), log(b.add(b.op(ABS, x), b.op(SQRT, b.add(b.mul(x, x), 1)))));
    }

    Node acosh(Node x) {
        return log(b.add(x, b.op(SQRT, b.add(b.mul(x, x), -1))));
    }

    Node atanh(Node x) {
        return b.mul(log(b.div(b.add(x, 1), b.sub(b.like(x, 1), x))), 0.5);
    }

    private Node between(Node x, double low, double high) {
        return b.op(NAN_MIN, b.op(NAN_MAX, x, b.like(x, low)), b.like(x, high));
    }

    private Node polynomial(Node x, double[] coefficients) {
        Node sum = b.like(x, coefficients[coefficients.length - 1]);
        for (int i = coefficients.length - 2; i >= 0; i--) {
            sum = b.add(b.mul(sum, x), coefficients[i]);
        }
        return sum;
    }
}
