package org.vouchsafe.server.settings;

/** The value in force of one setting, and where it came from: a file and line, the command line, the API or "default". */
public record Setting(String key, String value, String origin) {
    public View view() {
        return new View().put("key", key).put("value", value).put("origin", origin);
    }
}
