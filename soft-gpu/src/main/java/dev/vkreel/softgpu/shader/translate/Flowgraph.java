package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.Op;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The blocks of a function in structured order: each comes after all that branch forward to it, and a loop is the unbroken
 * range from its header up to its merge block.
 */
final class Flowgraph {
    final List<Instruction> parameters = new ArrayList<>();
    final List<Block> blocks = new ArrayList<>();
    /** The instructions whose results depend on the path taken: phis, and what is read after the loop that made it. */
    final Set<Instruction> housed = new LinkedHashSet<>();

    private final Map<Integer, Integer> indices = new HashMap<>();

    /** The body ends with the terminator. */
    static final class Block {
        final int label;
        final List<Instruction> phis = new ArrayList<>();
        final List<Instruction> body = new ArrayList<>();
        /** The merge block and continue target come first, so that they are ordered last. */
        private final List<Integer> successors = new ArrayList<>();
        /** The label of the merge block if this heads a loop, else 0. */
        int loopMerge;

        Block(int label) {
            this.label = label;
        }
    }

    private record Visit(Block block, Iterator<Integer> successors) {}

    Flowgraph(SpirvModule module, int function) {
        Map<Integer, Block> labelled = new HashMap<>();
        List<Block> given = new ArrayList<>();
        for (Instruction at : module.function(function)) {
            switch (at.opcode()) {
                case Op.Function, Op.FunctionEnd, Op.Line, Op.NoLine, Op.Nop -> {}
                case Op.FunctionParameter -> parameters.add(at);
                case Op.Label -> {
                    given.add(new Block(at.id()));
                    labelled.put(at.id(), given.getLast());
                }
                default -> {
                    if (!given.isEmpty()) {
                        add(module, given.getLast(), at);
                    }
                }
            }
        }
        if (given.isEmpty()) {
            throw new SpirvException("function %" + function + " has no body");
        }
        order(given.getFirst(), labelled);
        findEscapes();
    }

    int indexOf(int label) {
        Integer index = indices.get(label);
        if (index == null) {
            throw new SpirvException("%" + label + " is not a block of the function that branches to it");
        }
        return index;
    }

    private void add(SpirvModule module, Block block, Instruction at) {
        switch (at.opcode()) {
            case Op.Phi -> {
                block.phis.add(at);
                housed.add(at);
                return;
            }
            case Op.LoopMerge -> {
                block.loopMerge = at.operand(0);
                block.successors.addAll(List.of(at.operand(0), at.operand(1)));
                return;
            }
            case Op.SelectionMerge -> {
                block.successors.add(at.operand(0));
                return;
            }
            case Op.Branch -> block.successors.add(at.operand(0));
            case Op.BranchConditional -> block.successors.addAll(List.of(at.operand(2), at.operand(1)));
            case Op.Switch -> {
                int[] ids = module.idOperands(at);
                for (int i = 1; i < ids.length; i++) {
                    block.successors.add(at.operand(ids[i]));
                }
            }
            default -> {}
        }
        block.body.add(at);
    }

    private void order(Block entry, Map<Integer, Block> unvisited) {
        Deque<Visit> path = new ArrayDeque<>();
        unvisited.remove(entry.label);
        path.addLast(new Visit(entry, entry.successors.iterator()));
        List<Block> finished = new ArrayList<>();
        while (!path.isEmpty()) {
            if (path.getLast().successors().hasNext()) {
                Block next = unvisited.remove(path.getLast().successors().next());
                if (next != null) {
                    path.addLast(new Visit(next, next.successors.iterator()));
                }
            } else {
                finished.add(path.removeLast().block());
            }
        }
        for (Block block : finished.reversed()) {
            if (block.body.isEmpty()) {
                throw new SpirvException("block %" + block.label + " has no terminator");
            }
            indices.put(block.label, blocks.size());
            blocks.add(block);
        }
    }

    /** A literal that happens to equal an id only houses a value that did not need it. */
    private void findEscapes() {
        Map<Integer, Instruction> madeInLoop = new HashMap<>();
        Map<Integer, Integer> loopEnds = new HashMap<>();
        Deque<Integer> open = new ArrayDeque<>();
        for (int index = 0; index < blocks.size(); index++) {
            Block block = blocks.get(index);
            while (!open.isEmpty() && open.getLast() <= index) {
                open.removeLast();
            }
            if (block.loopMerge != 0) {
                open.addLast(indexOf(block.loopMerge));
            }
            for (Instruction at : block.body) {
                if (!open.isEmpty() && at.type() != 0) {
                    madeInLoop.put(at.id(), at);
                    loopEnds.put(at.id(), open.getLast());
                }
            }
        }
        for (int index = 0; index < blocks.size() && !madeInLoop.isEmpty(); index++) {
            List<Instruction> readers = new ArrayList<>(blocks.get(index).phis);
            readers.addAll(blocks.get(index).body);
            for (Instruction at : readers) {
                for (int i = 0; i < at.count(); i++) {
                    int id = at.operand(i);
                    // A phi reads its value in the block that it names next.
                    int where = at.opcode() == Op.Phi && i + 1 < at.count()
                            ? indices.getOrDefault(at.operand(i + 1), index)
                            : index;
                    if (where >= loopEnds.getOrDefault(id, Integer.MAX_VALUE)) {
                        housed.add(madeInLoop.get(id));
                    }
                }
            }
        }
    }
}
