package dev.vkreel.generator.model;

import static org.assertj.core.api.Assertions.*;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApiTest {
    @TempDir
    Path table;

    @Test
    void aCommandWithAnUntypedPointerAndNoPolicyStopsTheBuild() {
        assertThatThrownBy(() -> read("")).hasMessageContaining("vkPoke.pData").hasMessageContaining("policy.txt");
    }

    @Test
    void aPolicyRuleGivesItAForm() throws IOException {
        CommandType poke = read("bytes vkPoke.pData size").commands().getFirst();

        assertThat(poke.fields())
                .extracting(Field::form)
                .containsExactly(new Form.Count("pData"), new Form.Array("size", ""));
    }

    @Test
    void hidingItsExtensionLeavesItOut() throws IOException {
        Api api = read("hide it pokes\n  VK_*_poke");

        assertThat(api.commands()).isEmpty();
        assertThat(api.hidden()).containsEntry("VK_EXT_poke", "it pokes");
    }

    @Test
    void aRuleThatFitsNothingStopsTheBuild() {
        assertThatThrownBy(() -> read("omit vkPoke.pData\nomit vkPoke.pDate")).hasMessageContaining("vkPoke.pDate");
    }

    private Api read(String policy) throws IOException {
        Files.writeString(table.resolve("types.txt"), "");
        Files.writeString(table.resolve("enums.txt"), "");
        Files.writeString(
                table.resolve("commands.txt"),
                "command vkPoke 1 returns=void\n  size uint32_t\n  pData void* const=true");
        Files.writeString(table.resolve("requirements.txt"), "extension VK_EXT_poke\n  command vkPoke");
        Files.writeString(table.resolve("policy.txt"), policy);
        return Api.read(table);
    }
}
