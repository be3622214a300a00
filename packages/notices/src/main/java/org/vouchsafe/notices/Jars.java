package org.vouchsafe.notices;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collections;
import java.util.HexFormat;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** What a jar itself tells. */
final class Jars {
    private static final Pattern LEGAL = Pattern.compile("(?i)licen[cs]e|notice|copying|copyright|^about\\.html$");

    private Jars() {}

    /** The licences and notices in a jar, by their names in it. */
    static SortedMap<String, String> legalTexts(Path jar) throws IOException {
        SortedMap<String, String> texts = new TreeMap<>();
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                String name = entry.getName();
                if (!entry.isDirectory()
                        && !name.endsWith(".class")
                        && LEGAL.matcher(name).find()) {
                    try (InputStream in = zip.getInputStream(entry)) {
                        texts.put(name, new String(in.readAllBytes(), UTF_8));
                    }
                }
            }
        }
        return texts;
    }

    static String sha256(Path jar) throws IOException {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(jar)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
