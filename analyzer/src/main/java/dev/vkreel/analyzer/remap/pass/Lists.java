package dev.vkreel.analyzer.remap.pass;

import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Changes to the immutable lists of the generated records. */
public final class Lists {
    private Lists() {}

    public static <A, B> List<B> map(List<A> list, Function<A, B> change) {
        return list.stream().map(change).toList();
    }

    public static <T> List<T> plus(List<T> list, T added) {
        return Stream.concat(list.stream(), Stream.of(added)).toList();
    }

    /** Changes one element; an index past the end changes nothing. */
    public static <T> List<T> change(List<T> list, int index, UnaryOperator<T> change) {
        return IntStream.range(0, list.size())
                .mapToObj(i -> i == index ? change.apply(list.get(i)) : list.get(i))
                .toList();
    }
}
