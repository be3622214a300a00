package org.vouchsafe.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.testing.ProgramRun;

/** Runs the masa command inside the test's own process. */
public final class Commands {
    private Commands() {}

    /** Each argument counts as its text; a list, as that of each of its items. */
    public static ProgramRun masa(Object... arguments) {
        String[] words = Stream.of(arguments)
                .flatMap(each -> each instanceof List<?> several ? several.stream() : Stream.of(each))
                .map(String::valueOf)
                .toArray(String[]::new);
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        ProgramRun run = new ProgramRun(
                MasaCommand.run(new PrintWriter(out), new PrintWriter(err), words), out.toString(), err.toString());
        assertThat(run.err()).doesNotContain("Exception", "\tat ");
        return run;
    }

    public static Item.Members json(ProgramRun run) {
        assertThat(run.out()).as(run.err()).isNotEmpty();
        return Json.read(Bytes.utf8(run.out())).asMembers("the output");
    }
}
