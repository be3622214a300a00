package org.vouchsafe.e2e.compatibility;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The facts about public classes on which compiled programs, and their sources, depend. */
final class ClassSurface {
    private static final Pattern QUALIFIED_NAME = Pattern.compile("(?:[a-z][a-z0-9]*\\.)+[A-Z][\\w$]*");

    private final Facts facts = new Facts();
    private final Set<String> promised;
    private final SortedSet<String> mentions = new TreeSet<>();

    /** Those of the classes that no other package can name are passed over. */
    ClassSurface(Collection<Class<?>> classes) {
        List<Class<?>> visible =
                classes.stream().filter(ClassSurface::isVisible).toList();
        promised = visible.stream().map(Class::getName).collect(toSet());
        visible.forEach(this::describe);
    }

    Facts facts() {
        return facts;
    }

    /** The signatures with a type that is neither promised nor allowed, by its name or by a prefix that ends in a dot. */
    List<String> signaturesWithOtherTypes(List<String> allowed) {
        Predicate<String> known = name -> promised.contains(name)
                || allowed.stream().anyMatch(each -> each.endsWith(".") ? name.startsWith(each) : name.equals(each));
        return mentions.stream()
                .filter(line -> QUALIFIED_NAME
                        .matcher(line)
                        .results()
                        .map(MatchResult::group)
                        .anyMatch(known.negate()))
                .toList();
    }

    private void describe(Class<?> type) {
        boolean inner = type.isMemberClass() && !Modifier.isStatic(type.getModifiers());
        signature(type, "is " + (inner ? "inner " : "") + kindOf(type) + variables(type.getTypeParameters()));
        if (Modifier.isPublic(type.getModifiers())) {
            facts.offers(type.getName(), "is public");
        }
        if (isExtensible(type)) {
            facts.offers(type.getName(), "can be extended");
        }
        supertypes(type)
                .filter(each -> isVisible(erased(each)) && each != Object.class)
                .forEach(each -> signature(type, "is a " + each.getTypeName()));
        constructors(type);
        List<Class<?>> lineage = Stream.concat(Stream.of(type), supertypes(type).map(ClassSurface::erased))
                .toList();
        lineage.stream()
                .flatMap(each -> Stream.of(each.getDeclaredFields()))
                .filter(field -> isOffered(type, field))
                .forEach(field -> field(type, field));
        methods(type, lineage);
    }

    private void constructors(Class<?> type) {
        boolean forSubclasses = Modifier.isAbstract(type.getModifiers());
        for (Constructor<?> constructor : type.getDeclaredConstructors()) {
            if (isOffered(type, constructor)) {
                signature(
                        type,
                        (forSubclasses ? "constructor for subclasses " : "constructor " + modifiers(constructor))
                                + call("new", constructor));
            }
        }
    }

    private void field(Class<?> type, Field field) {
        if (field.isEnumConstant()) {
            facts.offers(type.getName(), "enum constant " + field.getName());
            return;
        }
        String name = "field " + field.getName();
        signature(type, name + ": " + modifiers(field) + field.getGenericType().getTypeName());
        if (!Modifier.isFinal(field.getModifiers())) {
            facts.offers(type.getName(), name + " can be set");
        } else if (Modifier.isStatic(field.getModifiers())
                && (field.getType().isPrimitive() || field.getType() == String.class)) {
            // The compiler copies such a value into the program.
            facts.offers(type.getName(), name + " = " + valueOf(field));
        }
    }

    /** Inherited methods count as the type's own, so that one may move to a supertype. */
    private void methods(Class<?> type, List<Class<?>> lineage) {
        Stream<Method> guarded = lineage.stream()
                .flatMap(each -> Stream.of(each.getDeclaredMethods()))
                .filter(method -> Modifier.isProtected(method.getModifiers()));
        Stream.concat(Stream.of(type.getMethods()), guarded).forEach(method -> {
            String call = call(method.getName(), method);
            if (isOffered(type, method) && !isOfObject(method)) {
                String nullable = method.getAnnotatedReturnType().isAnnotationPresent(Nullable.class) ? " or null" : "";
                signature(
                        type,
                        "method " + modifiers(method) + call + ": "
                                + method.getGenericReturnType().getTypeName() + nullable);
                if (isExtensible(type) && (method.getModifiers() & (Modifier.FINAL | Modifier.STATIC)) == 0) {
                    facts.offers(type.getName(), "can override " + call);
                }
            }
            if (isExtensible(type) && Modifier.isAbstract(method.getModifiers()) && !isOfObject(method)) {
                facts.requires(type.getName(), "an implementation of " + call);
            }
        });
    }

    private void signature(Class<?> type, String fact) {
        // Shorter lines are easier to review.
        facts.offers(type.getName(), fact.replaceAll("\\bjava\\.lang\\.(?=[A-Z])", ""));
        mentions.add(type.getName() + ": " + fact);
    }

    private static String call(String name, Executable executable) {
        String parameters = Stream.of(executable.getGenericParameterTypes())
                .map(Type::getTypeName)
                .collect(joining(", "));
        String checked = Stream.of(executable.getExceptionTypes())
                .filter(each -> !RuntimeException.class.isAssignableFrom(each) && !Error.class.isAssignableFrom(each))
                .map(Class::getName)
                .sorted()
                .collect(joining(", "));
        return name + variables(executable.getTypeParameters()) + "("
                + (executable.isVarArgs() ? parameters.replaceFirst("\\[]$", "...") : parameters) + ")"
                + (checked.isEmpty() ? "" : " throws " + checked);
    }

    private static String variables(TypeVariable<?>[] variables) {
        return variables.length == 0
                ? ""
                : Stream.of(variables)
                        .map(each -> each.getName()
                                + Stream.of(each.getBounds())
                                        .filter(bound -> bound != Object.class)
                                        .map(bound -> " extends " + bound.getTypeName())
                                        .collect(joining()))
                        .collect(joining(", ", "<", ">"));
    }

    private static String modifiers(Member member) {
        return (Modifier.isProtected(member.getModifiers()) ? "protected " : "")
                + (Modifier.isStatic(member.getModifiers()) ? "static " : "");
    }

    private static String kindOf(Class<?> type) {
        if (type.isInterface()) {
            return type.isAnnotation() ? "annotation" : "interface";
        }
        return type.isEnum() ? "enum" : type.isRecord() ? "record" : "class";
    }

    private static Stream<Type> supertypes(Class<?> type) {
        return Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .flatMap(each -> Stream.concat(
                        Stream.of(each), isOfJdk(erased(each)) ? Stream.empty() : supertypes(erased(each))));
    }

    private static Class<?> erased(Type type) {
        return (Class<?>) (type instanceof ParameterizedType generic ? generic.getRawType() : type);
    }

    private static boolean isVisible(Class<?> type) {
        return (type.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0
                && (type.getEnclosingClass() == null || (type.isMemberClass() && isVisible(type.getEnclosingClass())));
    }

    private static boolean isExtensible(Class<?> type) {
        return !Modifier.isFinal(type.getModifiers())
                && !type.isSealed()
                && (type.isInterface()
                        || Stream.of(type.getDeclaredConstructors())
                                .anyMatch(each -> (each.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0));
    }

    /** What the JDK's classes hand down varies with the JDK, and follows from the supertypes. */
    private static boolean isOffered(Class<?> type, Member member) {
        return (!member.isSynthetic() || isInheritedFromHiddenClass(member))
                && !isOfJdk(member.getDeclaringClass())
                && (Modifier.isPublic(member.getModifiers())
                        || (Modifier.isProtected(member.getModifiers()) && isExtensible(type)));
    }

    /** The compiler gives a public class a bridge to each public method of a superclass that is not public. */
    private static boolean isInheritedFromHiddenClass(Member member) {
        Class<?> parent = member.getDeclaringClass().getSuperclass();
        return member instanceof Method method && method.isBridge() && parent != null && !isVisible(parent);
    }

    private static boolean isOfJdk(Class<?> type) {
        return type.getName().startsWith("java.") || type.getName().startsWith("javax.");
    }

    private static boolean isOfObject(Method method) {
        return Stream.of(Object.class.getMethods())
                .anyMatch(each -> each.getName().equals(method.getName())
                        && Arrays.equals(each.getParameterTypes(), method.getParameterTypes()));
    }

    private static Object valueOf(Field constant) {
        try {
            constant.setAccessible(true);
            return constant.get(null);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("cannot read " + constant, e);
        }
    }
}
