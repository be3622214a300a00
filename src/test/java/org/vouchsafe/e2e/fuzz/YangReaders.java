package org.vouchsafe.e2e.fuzz;

import static org.vouchsafe.e2e.fuzz.Fixtures.saved;
import static org.vouchsafe.e2e.fuzz.Reader.readsBack;

import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.yang.Comparison;
import org.vouchsafe.yang.Grade;
import org.vouchsafe.yang.HistoryCheck;
import org.vouchsafe.yang.Schema;
import org.vouchsafe.yang.SidFile;
import org.vouchsafe.yang.Version;

/** YANG modules, which are compared with an earlier revision, their version labels, and SID files. */
final class YangReaders {
    private static final String HEAD = """
            module m { yang-version 1.1; namespace "urn:m"; prefix m;
              import ietf-yang-revisions { prefix rev; } import ietf-yang-semver { prefix v; }
              import ietf-yang-structure-ext { prefix sx; } rev:revision-label-scheme v:yang-semver;
            """;
    private static final String FIRST = "revision 2001-01-01 { rev:label 1.0.0; }\n";
    private static final String SECOND = "revision 2002-01-01 { rev:label 2.0.0-a.1; rev:non-backwards-compatible; }\n";
    private static final List<String> BODIES = List.of("""
            typedef t { type int8 { range "min..5 | 7"; } default 1; units s; } leaf a { type t { range 1..5; } }
            leaf b { type union { type enumeration { enum x { value -5; } enum y; } type bits { bit p { position 7; } } } }
            leaf c { rev:bc-change-at 2.0.0-a.1; type string { length 1..max; pattern 'a' + "\\\\d"; } description "c"; }
            leaf-list d { type decimal64 { fraction-digits 2; range 0.5..9; } min-elements 1; ordered-by user; }
            """, """
            feature f; identity i; identity j { base i; } // A comment.
            grouping g { leaf k { type identityref { base i; } } container n { presence p; must "k"; } }
            list l { key k; unique r; uses g { refine n { config false; } augment n { anydata z; } }
              leaf r { if-feature "not f"; type leafref { path "../k"; } status deprecated; } }
            choice h { default e; case e { leaf e { type empty; } } leaf q { type boolean; when "../l"; } }
            """, """
            container o { action p { input { leaf a { type binary; mandatory true; } } } leaf x { type string; } }
            augment "/m:o" { leaf y { type instance-identifier { require-instance false; } } }
             /* Another. */
            rpc s { output { anyxml w; } } notification u { leaf b { type int64; } }
            extension ex { argument a; } m:ex 1; sx:structure st { leaf c { type string; } }
            """);
    private static final String SIDS = """
            {"ietf-sid-file:sid-file":{"module-name":"m","item":[{"namespace":"module","identifier":"m","sid":"60000"},
            {"namespace":"data","identifier":"/m:a","sid":60001}]}}""";

    /** The YANG parser logs each fault that it also throws. */
    private static final Logger PARSER_LOG = Logger.getLogger("org.opendaylight");

    private YangReaders() {}

    static List<Reader> all() {
        PARSER_LOG.setLevel(Level.OFF);
        List<Schema> earlier =
                BODIES.stream().map(body -> schema(HEAD + FIRST + body + "}")).toList();
        SidFile sids = SidFile.read(saved("m.sid", Bytes.utf8(SIDS)));
        return List.of(
                Reader.ofText(
                        "module",
                        text -> compare(earlier, schema(text)),
                        BODIES.stream()
                                .map(body -> HEAD + SECOND + FIRST + body + "}")
                                .toArray(String[]::new)),
                Reader.ofText(
                        "two revisions",
                        YangReaders::revisions,
                        "leaf a { type int8; }\nleaf a { type int16; } leaf b { type empty; }"),
                Reader.ofText("version", YangReaders::version, "1.2.3", "1.0.1_non_compatible", "2.0.0-alpha.1+b7"),
                Reader.of(
                        "SID file",
                        input -> Comparison.of(earlier.get(0), earlier.get(0), false)
                                .withSids(sids, SidFile.read(saved("m.sid", input)))
                                .changes(),
                        Bytes.utf8(SIDS)));
    }

    private static Schema schema(String text) {
        return Schema.read(saved("m.yang", Bytes.utf8(text)), List.of());
    }

    /** The first line is the body of one, and the rest that of the next. */
    private static void revisions(String text) {
        String[] bodies = (text + "\n").split("\n", 2);
        compare(List.of(schema(HEAD + FIRST + bodies[0] + "}")), schema(HEAD + SECOND + FIRST + bodies[1] + "}"));
    }

    private static void compare(List<Schema> earlier, Schema schema) {
        // One with two labels for a date does, and the check of its history reports that.
        if (HistoryCheck.of(schema).isEmpty()
                && !Comparison.of(schema, schema, false).changes().isEmpty()) {
            throw new AssertionError("the module differs from itself");
        }
        for (Schema older : earlier) {
            Comparison.of(older, schema, false).findings();
            Comparison.of(schema, older, true).onTheWire().verdict();
        }
    }

    private static void version(String text) {
        Version version = Version.parse(text);
        Stream.concat(
                        Stream.of(version),
                        Stream.of(Grade.values()).flatMap(grade -> version.next(grade, List.of(version)).stream()))
                .forEach(
                        each -> readsBack(each, it -> Bytes.utf8(it.toString()), bytes -> Version.parse(bytes.text())));
    }
}
