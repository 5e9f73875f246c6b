package dev.vkreel.generator.model;

import dev.vkreel.generator.model.Element.AnyHandle;
import dev.vkreel.generator.model.Element.Handle;
import dev.vkreel.generator.model.Element.Origin;
import dev.vkreel.generator.model.Element.Primitive;
import dev.vkreel.generator.model.Element.Struct;
import dev.vkreel.generator.model.Element.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Decides the element and form of each field. One that fits no form and has no policy stops the build. */
final class Fields {
    private final Types types;
    private final Policy policy;
    private final List<String> undecided = new ArrayList<>();

    Fields(Types types, Policy policy) {
        this.types = types;
        this.policy = policy;
    }

    List<Field> of(Row owner) {
        List<Field> fields = new ArrayList<>(
                owner.children().stream().map(member -> field(owner, member)).toList());
        // The first array that is always there gives its count, which then need not be stored.
        for (int i = 0; i < fields.size(); i++) {
            Field array = fields.get(i);
            Row member = owner.children().get(i);
            String length = switch (array.form()) {
                case Form.Array form when member.has("const") && !mayBeAbsent(member) -> form.length();
                case Form.Fixed form -> form.length();
                default -> "";
            };
            fields.replaceAll(count -> count.name().equals(length) && count.form() instanceof Form.Value
                    ? new Field(
                            count.name(),
                            count.type(),
                            0,
                            count.element(),
                            new Form.Count(array.name()),
                            false,
                            count.when())
                    : count);
        }
        return List.copyOf(fields);
    }

    void requireAllDecided() {
        if (!undecided.isEmpty()) {
            throw new IllegalStateException("give these a rule in policy.txt, or hide their extension: " + undecided);
        }
    }

    private Field field(Row owner, Row member) {
        String name = member.word(0);
        String key = owner.word(1) + "." + name;
        String type = types.resolve(member.word(1).replace("*", ""));
        int pointers = member.word(1).replaceAll("[^*]", "").length();
        boolean output =
                owner.word(0).equals("command") && pointers > 0 && !member.has("const") && !isWindowSystem(type);
        Shape shape = byPolicy(key, owner, member, type)
                .or(() -> byDeclaration(owner, member, type, pointers, output))
                .orElseGet(() -> {
                    undecided.add(key);
                    return Shape.OMITTED;
                });
        return new Field(
                name,
                type,
                pointers,
                shape.element(),
                shape.form(),
                output,
                policy.rule("when", key).orElse(""));
    }

    private record Shape(Element element, Form form) {
        static final Shape OMITTED = new Shape(Primitive.LONG, new Form.Omitted());
    }

    private Optional<Shape> byPolicy(String key, Row owner, Row member, String type) {
        return policy.rule("omit", key)
                .map(_ -> Shape.OMITTED)
                .or(() -> policy.rule("address", key).map(_ -> new Shape(Primitive.LONG, new Form.Value())))
                .or(() ->
                        policy.rule("bytes", key).map(length -> new Shape(Primitive.BYTE, new Form.Array(length, ""))))
                .or(() -> policy.rule("room", key).map(length -> new Shape(Primitive.LONG, new Form.HostRoom(length))))
                .or(() -> policy.rule("template", key)
                        .map(_ -> new Shape(new Struct("VkWriteDescriptorSet"), new Form.TemplateData())))
                .or(() -> policy.rule("scratch", key)
                        .flatMap(_ -> element(owner, member, type, false))
                        .map(element ->
                                new Shape(element, new Form.Scratch(member.has("len") ? member.get("len") : "1"))));
    }

    private Optional<Shape> byDeclaration(Row owner, Row member, String type, int pointers, boolean output) {
        if (member.has("values"))
            return Optional.of(new Shape(Primitive.INT, new Form.StructureType(member.get("values"))));
        if (member.word(0).equals("pNext")) return Optional.of(new Shape(Primitive.LONG, new Form.Chain()));
        if (type.equals("VkAllocationCallbacks")
                || types.kind(type).equals("callback")
                || member.word(0).equals("pUserData")
                || (pointers == 1 && isWindowSystem(type))) {
            return Optional.of(Shape.OMITTED);
        }
        int indirections = type.equals("char") && pointers > 0 ? pointers - 1 : pointers;
        return element(owner, member, type, output)
                .flatMap(element ->
                        form(member, type, element, indirections, output).map(form -> new Shape(element, form)));
    }

    private Optional<Element> element(Row owner, Row member, String type, boolean output) {
        if (member.has("objecttype")) {
            String typeField = member.get("objecttype");
            boolean debugReport = owner.children().stream()
                    .anyMatch(sibling -> sibling.word(0).equals(typeField)
                            && !sibling.word(1).equals("VkObjectType"));
            return Optional.of(new AnyHandle(typeField, debugReport));
        }
        if (type.equals("char")) return Optional.of(new Text(member.word(1).equals("char*") && mayBeAbsent(member)));
        if (types.isStruct(type)) return Optional.of(new Struct(type));
        if (types.kind(type).equals("handle")) {
            Origin origin = output && owner.word(1).matches("vk(Create|Allocate|Register).*")
                    ? Origin.CREATED
                    : output || owner.has("returnedonly") ? Origin.FOUND : Origin.GIVEN;
            return Optional.of(new Handle(type, types.row(type).word(2), origin));
        }
        return types.primitive(type).map(Element.class::cast);
    }

    private Optional<Form> form(Row member, String type, Element element, int indirections, boolean output) {
        String length = member.get("len");
        if (member.has("bitfield")
                || member.list("size").size() > 1
                || indirections > 1
                || (type.equals("void") && length.isEmpty())) {
            return Optional.empty();
        }
        if (member.has("size")) return Optional.of(new Form.Fixed(types.dimension(member.get("size")), length));
        if (indirections == 0) return Optional.of(new Form.Value());
        if (!length.isEmpty()) return Optional.of(new Form.Array(length, member.get("stride")));
        if (element instanceof Struct) return Optional.of(new Form.Pointer(mayBeAbsent(member)));
        return Optional.of(mayBeAbsent(member) && !output ? new Form.Array("1", "") : new Form.Pointer(false));
    }

    private static boolean mayBeAbsent(Row member) {
        return member.get("optional").startsWith("true") || member.has("noautovalidity");
    }

    private static boolean isWindowSystem(String type) {
        return Set.of("Display", "xcb_connection_t", "wl_display", "wl_surface").contains(type);
    }
}
