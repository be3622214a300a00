package org.vouchsafe.testing;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import java.io.IOException;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * An admin API's routes, each as {@code "GET /devices/{serial}"} with the roles that it lets in: as the code has them,
 * and as an OpenAPI document does. Annotations are known by name, so that this module needs no other.
 */
public final class ApiRoutes {
    private static final String ROOT = "/api/v1";
    private static final Set<String> METHODS = Set.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS");

    private ApiRoutes() {}

    /** The API's routes of every class in the modules that these classes belong to. */
    public static Map<String, Set<String>> inModulesOf(Class<?>... members) {
        return routes(path -> path.startsWith("/api"), members);
    }

    /** The other routes of those modules, with their whole paths. */
    public static Set<String> outsideTheApi(Class<?>... members) {
        return routes(path -> !path.startsWith("/api"), members).keySet();
    }

    private static Map<String, Set<String>> routes(Predicate<String> wanted, Class<?>... members) {
        Map<String, Set<String>> routes = new TreeMap<>();
        for (Class<?> type : Stream.of(members)
                .flatMap(member -> classesBeside(member).stream())
                .toList()) {
            for (Method method : type.getDeclaredMethods()) {
                String path = Stream.of(type, method)
                        .flatMap(each -> value(each, "Path").stream())
                        .map(Object::toString)
                        .collect(joining("/"))
                        .replace("//", "/");
                METHODS.stream()
                        .filter(verb ->
                                wanted.test(path) && annotation(method, verb).isPresent())
                        .forEach(verb -> routes.put(verb + " " + path.replace(ROOT, ""), roles(method)));
            }
        }
        return routes;
    }

    /** The routes of a document that has been parsed into maps and lists, with their {@code x-roles}. */
    public static Map<String, Set<String>> inDocument(Map<?, ?> openApi) {
        Map<String, Set<String>> routes = new TreeMap<>();
        ((Map<?, ?>) requireNonNull(openApi.get("paths")))
                .forEach((path, item) -> ((Map<?, ?>) item).forEach((key, operation) -> {
                    String verb = key.toString().toUpperCase(Locale.ROOT);
                    if (METHODS.contains(verb)) {
                        Object roles = ((Map<?, ?>) operation).get("x-roles");
                        routes.put(
                                verb + " " + path,
                                words(roles instanceof List<?> list ? list.stream() : Stream.empty()));
                    }
                }));
        return routes;
    }

    /** The routes of a table whose lines are a method, a path and roles, with spaces between them. */
    public static Map<String, Set<String>> inTable(String table) {
        return table.lines()
                .map(line -> List.of(line.strip().split(" +", -1)))
                .collect(toMap(
                        cells -> cells.get(0) + " " + cells.get(1),
                        cells -> words(cells.stream().skip(2))));
    }

    private static Set<String> roles(Method route) {
        return words(value(route, "Allow").stream().flatMap(roles -> Stream.of((Object[]) roles)));
    }

    private static Set<String> words(Stream<?> values) {
        return values.map(each -> each.toString().toLowerCase(Locale.ROOT)).collect(toSet());
    }

    private static Optional<Annotation> annotation(AnnotatedElement element, String name) {
        return Stream.of(element.getAnnotations())
                .filter(each -> each.annotationType().getSimpleName().equals(name))
                .findFirst();
    }

    private static Optional<Object> value(AnnotatedElement element, String name) {
        return annotation(element, name).map(found -> {
            try {
                return found.annotationType().getMethod("value").invoke(found);
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException("@" + name + " has no value", e);
            }
        });
    }

    /** Every class of a module, which is a folder or a jar, depending on how far the build has gone. */
    public static List<Class<?>> classesBeside(Class<?> member) {
        try {
            Path module = Path.of(
                    member.getProtectionDomain().getCodeSource().getLocation().toURI());
            if (Files.isDirectory(module)) {
                return classesUnder(module, member.getClassLoader());
            }
            try (FileSystem jar = FileSystems.newFileSystem(module)) {
                return classesUnder(jar.getPath("/"), member.getClassLoader());
            }
        } catch (IOException | URISyntaxException | ClassNotFoundException e) {
            throw new IllegalStateException("cannot list the module of " + member, e);
        }
    }

    private static List<Class<?>> classesUnder(Path root, ClassLoader loader)
            throws IOException, ClassNotFoundException {
        List<Class<?>> classes = new ArrayList<>();
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file :
                    files.filter(each -> each.toString().endsWith(".class")).toList()) {
                String name = root.relativize(file).toString().replaceAll("[/\\\\]", ".");
                classes.add(Class.forName(name.substring(0, name.lastIndexOf('.')), false, loader));
            }
        }
        return classes;
    }
}
