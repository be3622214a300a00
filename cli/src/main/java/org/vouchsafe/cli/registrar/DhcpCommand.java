package org.vouchsafe.cli.registrar;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.sztp.DhcpOption;
import org.vouchsafe.sztp.RedirectInformation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "dhcp",
        description = "Print the DHCP options that direct devices to SZTP bootstrap servers, for dnsmasq and Kea.")
final class DhcpCommand extends Action {
    private static final int LONGEST_V4_OPTION = 255;

    enum Form {
        DNSMASQ,
        KEA4,
        KEA6,
        HEX;

        @Override
        public String toString() {
            return Values.word(this);
        }
    }

    @Parameters(
            paramLabel = "URL",
            arity = "1..*",
            description = "The URL at which devices reach each bootstrap server, such as"
                    + " https://registrar.example.com:8443. Devices try them in this order.")
    List<String> urls = new ArrayList<>();

    @Option(
            names = "--for",
            paramLabel = "SERVER",
            description = "Print only one form: ${COMPLETION-CANDIDATES}. Default: all forms.")
    Optional<Form> form = Optional.empty();

    @Override
    public Integer call() {
        Bytes value = DhcpOption.write(urls.stream()
                .map(url -> RedirectInformation.Server.at(url, List.of()))
                .toList());
        if (value.length() > LONGEST_V4_OPTION) {
            throw new MalformedException("the URLs take " + value.length() + " bytes, and dnsmasq sends at most "
                    + LONGEST_V4_OPTION + " in one option. Give fewer URLs");
        }
        if (form.isPresent()) {
            out().println(text(form.get(), value));
        } else {
            out().println("# dnsmasq.conf\n" + text(Form.DNSMASQ, value));
            out().println("\n# An entry of option-data in kea-dhcp4.conf\n" + text(Form.KEA4, value));
            out().println("\n# An entry of option-data in kea-dhcp6.conf\n" + text(Form.KEA6, value));
            out().println("\n# The value in hexadecimal, for any other server: DHCPv4 option 143, DHCPv6 option 136\n"
                    + text(Form.HEX, value));
        }
        return Shell.DONE;
    }

    private static String text(Form form, Bytes value) {
        String pairs = HexFormat.ofDelimiter(":").formatHex(value.toArray());
        return switch (form) {
            case DNSMASQ ->
                "dhcp-option=" + DhcpOption.V4_CODE + "," + pairs + "\ndhcp-option=option6:" + DhcpOption.V6_CODE + ","
                        + pairs;
            case KEA4 -> kea("dhcp4", DhcpOption.V4_CODE, value);
            case KEA6 -> kea("dhcp6", DhcpOption.V6_CODE, value);
            case HEX -> value.hex();
        };
    }

    private static String kea(String space, int code, Bytes value) {
        return Json.write(new JsonBuilder()
                        .put("space", space)
                        .put("code", code)
                        .put("csv-format", false)
                        .put("data", value.hex())
                        .item())
                .text();
    }
}
