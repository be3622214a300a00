package org.vouchsafe.e2e;

import java.io.File;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.Outside;

/** Headless Chromium, driven by the words on the page. It can resolve no name but localhost, so it reaches loopback alone. */
final class Browser implements AutoCloseable {
    private final ChromeDriver driver;
    private final Path downloads;

    Browser(Path downloads) {
        this.downloads = downloads;
        ChromeOptions options = new ChromeOptions()
                .setBinary(Outside.program("chromium"))
                .addArguments(
                        "--headless=new",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-component-update",
                        "--disable-sync",
                        "--disable-gpu",
                        "--disable-dev-shm-usage",
                        "--hide-scrollbars",
                        "--no-proxy-server",
                        "--disable-background-networking",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost")
                .setExperimentalOption("prefs", Map.of("download.default_directory", downloads.toString()));
        if (System.getProperty("user.name").equals("root")) {
            // Chromium refuses to start as root with its sandbox.
            options.addArguments("--no-sandbox");
        }
        options.setAcceptInsecureCerts(true);
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(new File(Outside.program("chromedriver")))
                        .build(),
                options);
    }

    Browser signIn(URI server, String token) {
        return open(server, "sign-in").type("Token", token).press("Sign in");
    }

    Browser open(URI server, String page) {
        driver.get(server + "/console/" + page);
        return this;
    }

    /** For a file's field, the text is its path. */
    Browser type(String label, String text) {
        driver.findElement(By.xpath("//main//label[starts-with(normalize-space(), '" + label
                        + "')]/*[self::input or self::textarea or self::select]"))
                .sendKeys(text);
        return this;
    }

    /** Presses a button or follows a link, and waits for the next page. */
    Browser press(String words) {
        driver.executeScript("window.left = true");
        control(words).click();
        Eventually.holds("a page follows " + words, () -> {
            try {
                return Boolean.TRUE.equals(
                        driver.executeScript("return !window.left && document.readyState == 'complete'"));
            } catch (WebDriverException betweenPages) {
                return false;
            }
        });
        return this;
    }

    /** Waits for the page that has this text, through any number of pages that send the browser on. */
    Browser until(String text) {
        Eventually.holds("a page has " + text, () -> {
            try {
                return text().contains(text);
            } catch (WebDriverException betweenPages) {
                return false;
            }
        });
        return this;
    }

    /** Opens what asks before it acts, or ticks a box, by the first words that belong to it. */
    Browser click(String words) {
        driver.findElement(By.xpath("//main//*[(self::summary or self::label) and starts-with(normalize-space(), '"
                        + words + "')]"))
                .click();
        return this;
    }

    Path download(String words, String fileName) {
        control(words).click();
        Path file = downloads.resolve(fileName);
        Eventually.holds(fileName + " is saved", () -> file.toFile().length() > 0);
        return file;
    }

    String text() {
        return driver.findElement(By.tagName("main")).getText();
    }

    /** Saves a picture of the whole page, and gives by how many pixels it is too wide for the window. */
    long portrait(Path file, int width, boolean dark) {
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", dark ? "dark" : "light"))));
        resize(width, 500);
        resize(width, Math.min(2000, number("document.documentElement.scrollHeight")));
        LocalFiles.writeUnsynced(file, Bytes.of(driver.getScreenshotAs(OutputType.BYTES)));
        return number("document.documentElement.scrollWidth") - width;
    }

    long unlabelledFields() {
        return number(
                "[...document.querySelectorAll('input:not([type=hidden]), select, textarea')].filter(field => !field.labels.length).length");
    }

    @Override
    public void close() {
        driver.quit();
    }

    private WebElement control(String words) {
        return driver.findElement(By.xpath("//main//*[(self::button or self::a) and normalize-space() = '" + words
                + "'] | //nav/a[. = '" + words + "']"));
    }

    private void resize(long width, long height) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    private long number(String expression) {
        return (Long) driver.executeScript("return " + expression);
    }
}
