package dev.vkreel.cli.report;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.cli.output.Terminal;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.replay.picture.Png;
import dev.vkreel.trace.storage.AtomicFile;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** One HTML file that needs no network. Every string that its methods take is text, and is escaped. */
final class Page {
    private final StringBuilder body = new StringBuilder();
    private final String title;

    Page(String title) {
        this.title = title;
        element("h1", title);
    }

    Page element(String tag, String text) {
        body.append('<')
                .append(tag)
                .append('>')
                .append(escape(text))
                .append("</")
                .append(tag)
                .append(">\n");
        return this;
    }

    Page lines(List<String> lines) {
        body.append("<pre>")
                .append(lines.stream().map(Page::escape).collect(Collectors.joining("\n")))
                .append("</pre>\n");
        return this;
    }

    /** A wide table scrolls by itself, and takes the keyboard's focus so that the arrow keys can do that. */
    Page table(Table table) {
        body.append("<div class=\"scroll\" tabindex=\"0\" role=\"region\" aria-label=\"")
                .append(escape(table.title()))
                .append("\"><table>\n<tr>");
        table.columns()
                .forEach(column ->
                        body.append("<th scope=\"col\">").append(escape(column)).append("</th>"));
        for (List<String> row : table.rows()) {
            body.append("</tr>\n<tr>");
            row.forEach(cell -> body.append("<td")
                    .append(mood(cell))
                    .append('>')
                    .append(escape(cell))
                    .append("</td>"));
        }
        body.append("</tr>\n</table></div>\n");
        return this;
    }

    Page folded(String summary, Table table) {
        body.append("<details>");
        element("summary", summary).table(table);
        body.append("</details>\n");
        return this;
    }

    Page gallery(List<Picture> pictures) {
        body.append("<div class=\"gallery\">\n");
        pictures.forEach(picture -> body.append("<figure>")
                .append(image(picture, picture.name()))
                .append("<figcaption>")
                .append(escape(picture.name()))
                .append("</figcaption></figure>\n"));
        body.append("</div>\n");
        return this;
    }

    Page slider(Picture left, String leftName, Picture right, String rightName) {
        body.append("<div class=\"slider\"><div class=\"stack\">")
                .append(image(left, leftName))
                .append(image(right, rightName))
                .append(
                        "</div><input type=\"range\" min=\"0\" max=\"100\" value=\"50\" aria-label=\"Where the first picture ends and the second begins\"><div class=\"sides\"><span>")
                .append(escape(leftName))
                .append("</span><span>")
                .append(escape(rightName))
                .append("</span></div></div>\n");
        return this;
    }

    void write(Path file) {
        String html = """
                <!doctype html>
                <html lang="en">
                <meta charset="utf-8">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
                <title>%s</title>
                <style>
                %s</style>
                <main>
                %s</main>
                <script>
                for (const input of document.querySelectorAll(".slider input"))
                  input.oninput = () => input.parentElement.style.setProperty("--split", input.value + "%%");
                </script>
                </html>
                """.formatted(escape(title), style(), body);
        AtomicFile.write(file, html.getBytes(StandardCharsets.UTF_8));
    }

    private static String mood(String cell) {
        return switch (cell) {
            case "error", "blocked", "different" -> " class=\"bad\"";
            case "warning", "remap-approximate", "approximate", "undecided" -> " class=\"mixed\"";
            case "runs", "remap-exact", "exact", "same" -> " class=\"good\"";
            default -> "";
        };
    }

    private static String image(Picture picture, String description) {
        return "<img alt=\"" + escape(description) + "\" src=\"data:image/png;base64,"
                + Base64.getEncoder().encodeToString(Png.encode(picture)) + "\">";
    }

    private static String escape(String text) {
        return Terminal.plain(text)
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }

    private static String style() {
        try (InputStream in = Objects.requireNonNull(Page.class.getResourceAsStream("page.css"))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
