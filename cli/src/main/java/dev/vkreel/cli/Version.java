package dev.vkreel.cli;

import dev.vkreel.trace.storage.Layout;
import java.util.Objects;
import picocli.CommandLine.IVersionProvider;

/** What {@code --version} prints. */
final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
        String version =
                Objects.requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "(not packaged)");
        return new String[] {"vkreel " + version + ", trace format " + Layout.VERSION};
    }
}
