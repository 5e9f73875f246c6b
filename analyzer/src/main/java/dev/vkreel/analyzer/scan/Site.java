package dev.vkreel.analyzer.scan;

import dev.vkreel.analyzer.needs.Use;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.table.EnumNames;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A call, and the object that it makes or works on. Programs name an object after making it, so the name is read last. */
public record Site(Event.Called called, @Nullable TrackedObject object) {
    Use use(long count, String what, String vuid, boolean required) {
        return new Use(
                called.index(), called.call().command(), called.frame(), objectName(), count, what, vuid, required);
    }

    public String objectName() {
        if (object == null) return "";
        String type = EnumNames.of("VkObjectType", object.type())
                .replace("VK_OBJECT_TYPE_", "")
                .replaceFirst("_(KHR|EXT)$", "");
        return type.toLowerCase(Locale.ROOT).replace('_', ' ') + " " + object.id()
                + (object.name().isEmpty() ? "" : " \"" + object.name() + "\"");
    }
}
