package org.vouchsafe.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@DisplayName("The guard of classes")
class ClassSurfaceTest {
    @TempDir
    Path folder;

    @ParameterizedTest(name = "{0} -> {1}")
    @CsvSource(delimiter = '|', textBlock = """
            public class A {}                                 | class A {}                                         | is public
            public class A {}                                 | public final class A {}                            | can be extended
            public class A {}                                 | public abstract class A {}                         | constructor new()
            public class A implements Cloneable {}            | public class A {}                                  | is a Cloneable
            public class A { public void f() {} }             | public class A { protected void f() {} }           | method f()
            public class A { public void f() {} }             | public class A { public final void f() {} }        | can override f()
            public class A { public static void f() {} }      | public class A { public void f() {} }              | static f()
            public interface A { Iterable<String> f(); }      | public interface A { Iterable<Long> f(); }         | Iterable<String>
            public interface A { void f(int... i); }          | public interface A { void f(int[] i); }            | f(int...)
            public interface A { void f(); }                  | public interface A { void f() throws Exception; }  | method f()
            public interface A { int N = 1; }                 | public interface A { int N = 2; }                  | N = 1
            public interface A {}                             | public interface A { void f(); }                   | requires an implementation
            public interface A<T> {}                          | public interface A<T extends Number> {}            | interface<T>
            public enum A { X, Y }                            | public enum A { X }                                | enum constant Y
            public record A(int x) {}                         | public record A(int x, int y) {}                   | new(int)
            public class A extends B {} class B { public void f() {} } | public class A {}                         | method f()
            """)
    void findsABreak(String released, String today, String line) throws Exception {
        assertThat(breaks(released, today)).anyMatch(each -> each.contains(line));
    }

    @ParameterizedTest(name = "{0} -> {1}")
    @CsvSource(delimiter = '|', textBlock = """
            public interface A { void f(); }      | public interface A { default void f() {} default void g() {} }
            public final class A { void f() {} }  | public class A implements Cloneable { public A() {} public A(int i) {} }
            public class A { public void f() {} } | public class A extends B {} class B { public void f() {} }
            """)
    void allowsACompatibleChange(String released, String today) throws Exception {
        assertThat(breaks(released, today)).isEmpty();
    }

    @Test
    void findsATypeThatIsNotPromisedEvenAsATypeArgument() throws Exception {
        ClassSurface surface = surfaceOf("public interface A { Iterable<B> f(); A g(); } class B {}");

        assertThat(surface.signaturesWithOtherTypes(List.of("java.")))
                .singleElement(STRING)
                .contains("f()", "sample.B");
    }

    private List<String> breaks(String released, String today) throws Exception {
        return surfaceOf(today).facts().breaksOf(surfaceOf(released).facts().lines());
    }

    private ClassSurface surfaceOf(String source) throws IOException, ClassNotFoundException {
        Path out = Files.createTempDirectory(folder, "classes");
        Path file = Files.writeString(out.resolve("A.java"), "package sample; " + source);
        String[] arguments = {"-proc:none", "-cp", out.toString(), "-d", out.toString(), file.toString()};
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments))
                .isZero();
        try (URLClassLoader loader = new URLClassLoader(new URL[] {out.toUri().toURL()})) {
            return new ClassSurface(List.of(loader.loadClass("sample.A")));
        }
    }
}
