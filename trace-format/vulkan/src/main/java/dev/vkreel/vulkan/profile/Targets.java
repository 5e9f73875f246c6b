package dev.vkreel.vulkan.profile;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.feature.Suggestion;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the targets that a user names. */
public final class Targets {
    static final int UNKNOWN_NAMES_SHOWN = 8;

    private Targets() {}

    /**
     * The targets of a built-in name, of {@code FILE#PROFILE}, or of every profile in {@code FILE}.
     *
     * @param notes hears of what a file states and this version does not know
     * @throws ProfileException when there is no such target, or its file is malformed
     */
    public static List<Target> resolve(String text, Consumer<String> notes) {
        int hash = exists(text) ? -1 : text.lastIndexOf('#');
        String file = hash < 0 ? text : text.substring(0, hash);
        if (!exists(file) || (Files.isDirectory(Path.of(file)) && BuiltInProfiles.find(text) != null))
            return List.of(complete(builtIn(text, file), null));
        ProfileReader reader = new ProfileReader(Path.of(file));
        List<String> names = hash < 0 ? reader.names() : List.of(choose(reader, file, text.substring(hash + 1)));
        List<Target> targets = names.stream()
                .map(name -> complete(reader.profile(name), reader))
                .toList();
        List<String> unknown = List.copyOf(reader.unknown());
        if (!unknown.isEmpty()) {
            int shown = Math.min(UNKNOWN_NAMES_SHOWN, unknown.size());
            notes.accept(file + " names what this vkreel does not know, which is left out: "
                    + String.join(", ", unknown.subList(0, shown))
                    + (shown < unknown.size() ? " and " + (unknown.size() - shown) + " more" : ""));
        }
        return targets;
    }

    private static boolean exists(String file) {
        try {
            return !file.isEmpty() && Files.exists(Path.of(file));
        } catch (InvalidPathException _) {
            return false;
        }
    }

    private static Profile builtIn(String name, String asFile) {
        Profile profile = BuiltInProfiles.find(name);
        if (profile != null) return profile;
        if (asFile.contains("/") || asFile.toLowerCase(Locale.ROOT).endsWith(".json"))
            throw new ProfileException("there is no file " + asFile);
        List<String> names = new ArrayList<>(BuiltInProfiles.names().keySet());
        names.addAll(BuiltInProfiles.names().values());
        String near = Suggestion.among(names, name);
        throw new ProfileException("there is no target '" + name + "'"
                + (near.isEmpty()
                        ? "; give a Vulkan Profiles file, device:NAME, or one of "
                                + String.join(", ", BuiltInProfiles.names().keySet())
                        : near));
    }

    private static String choose(ProfileReader reader, String file, String name) {
        return reader.names().stream()
                .filter(name::equalsIgnoreCase)
                .findFirst()
                .orElseThrow(() -> {
                    String near = Suggestion.among(reader.names(), name);
                    return new ProfileException(file + " has no profile '" + name + "'"
                            + (near.isEmpty() ? "; it has " + String.join(", ", reader.names()) : near));
                });
    }

    private static Target complete(Profile profile, @Nullable ProfileReader file) {
        Target target = withRequired(
                profile, file, new HashSet<>(Set.of(profile.stated().name())));
        if (!profile.exhaustive()) return Guarantees.complete(target).withCoreBehaviour();
        return (target.apiVersion() < VK_API_VERSION_1_1 ? Guarantees.withTransfers(target) : target)
                .withCoreBehaviour();
    }

    /** A required profile is looked for in the same file, then among the built-in ones, then in the files beside it. */
    private static Target withRequired(Profile profile, @Nullable ProfileReader file, Set<String> included) {
        Target target = profile.stated();
        for (String name : profile.requires()) {
            if (!included.add(name)) continue;
            Profile builtIn = file != null && file.names().contains(name) ? null : BuiltInProfiles.find(name);
            ProfileReader home = builtIn != null || file == null ? null : file.home(name);
            if (builtIn != null) target = target.or(withRequired(builtIn, null, included));
            else if (home != null) target = target.or(withRequired(home.profile(name), home, included));
            else
                throw new ProfileException("the profile " + target.name() + " requires " + name
                        + ", which is neither built in nor in a JSON file in its folder");
        }
        return target;
    }
}
