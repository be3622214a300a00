package org.vouchsafe.e2e.fuzz;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Calls package-private readers, so that none has to be made public for the fuzzer's sake. */
final class Hidden {
    private Hidden() {}

    /** Calls a static method, or with the name "new" a constructor, of a class under {@code org.vouchsafe}. */
    static Object call(String type, String method, Object... arguments) {
        try {
            return invoke(Class.forName("org.vouchsafe." + type), null, method, arguments);
        } catch (ClassNotFoundException e) {
            throw new AssertionError(e);
        }
    }

    static Object callOn(Object target, String method, Object... arguments) {
        return invoke(target.getClass(), target, method, arguments);
    }

    static Object get(Object target, String field) {
        try {
            return field(target, field).get(target);
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    static void set(Object target, String field, Object value) {
        try {
            field(target, field).set(target, value);
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    private static Field field(Object target, String name) throws NoSuchFieldException {
        Field field = target.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return field;
    }

    private static Object invoke(Class<?> type, Object target, String name, Object[] arguments) {
        Executable found = (name.equals("new")
                        ? Stream.<Executable>of(type.getDeclaredConstructors())
                        : Stream.<Executable>of(type.getDeclaredMethods())
                                .filter(each -> each.getName().equals(name)))
                .filter(each -> accepts(each.getParameterTypes(), arguments))
                .findFirst()
                .orElseThrow(() -> new AssertionError(type + " has no such " + name));
        found.setAccessible(true);
        try {
            return found instanceof Method method
                    ? method.invoke(target, arguments)
                    : ((Constructor<?>) found).newInstance(arguments);
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof RuntimeException unchecked) {
                throw unchecked;
            } else if (e.getCause() instanceof IOException failure) {
                throw new UncheckedIOException(failure);
            }
            throw new AssertionError(e.getCause());
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    private static boolean accepts(Class<?>[] types, Object[] arguments) {
        return types.length == arguments.length
                && IntStream.range(0, types.length)
                        .allMatch(i -> types[i].isPrimitive() || types[i].isInstance(arguments[i]));
    }
}
