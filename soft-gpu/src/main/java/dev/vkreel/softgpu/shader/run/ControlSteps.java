package dev.vkreel.softgpu.shader.run;

/** The steps that run other steps, or only move values. */
final class ControlSteps {
    private ControlSteps() {}

    static final class Guarded implements Step {
        private final Register condition;
        private final Register lanes;
        private final Step[] body;

        Guarded(Register condition, Register lanes, Step[] body) {
            this.condition = condition;
            this.lanes = lanes;
            this.body = body;
        }

        @Override
        public void run(int count) {
            if (condition.bits != 0 && lanes.any(count)) {
                Step.runAll(body, count);
            }
        }
    }

    static final class Repeat implements Step {
        private final Bindings bindings;
        private final Assign first;
        private final Step[] body;
        private final Register condition;
        private final Register lanes;
        private final Assign next;

        Repeat(Bindings bindings, Assign first, Step[] body, Register condition, Register lanes, Assign next) {
            this.bindings = bindings;
            this.first = first;
            this.body = body;
            this.condition = condition;
            this.lanes = lanes;
            this.next = next;
        }

        @Override
        public void run(int count) {
            first.run(count);
            Step.runAll(body, count);
            while (condition.bits != 0 && lanes.any(count)) {
                bindings.tick();
                next.run(count);
                Step.runAll(body, count);
            }
        }
    }

    static final class Assign implements Step {
        private final Register[] from;
        private final Register[] to;

        /** Which sources are not read again, and need no copy. */
        private final boolean[] spent;

        Assign(Register[] from, Register[] to) {
            this(from, to, new boolean[from.length]);
        }

        Assign(Register[] from, Register[] to, boolean[] spent) {
            this.spent = spent;
            this.from = from;
            this.to = to;
        }

        @Override
        public void run(int count) {
            for (int i = 0; i < from.length; i++) {
                if (spent[i]) to[i].take(from[i]);
                else to[i].assign(from[i], count);
            }
        }
    }

    /** Operand 0 is the index of one of the others. An idle lane's index may be junk. */
    static final class Pick implements Step {
        private final Register[] operands;
        private final Register result;

        Pick(Register[] operands, Register result) {
            this.operands = operands;
            this.result = result;
        }

        @Override
        public void run(int count) {
            if (!operands[0].varying) {
                result.assign(option(0), count);
                return;
            }
            for (int i = 0; i < count; i++) {
                result.set(i, option(i).get(i));
            }
        }

        private Register option(int lane) {
            return operands[Math.clamp(operands[0].get(lane) + 1, 1, operands.length - 1)];
        }
    }
}
