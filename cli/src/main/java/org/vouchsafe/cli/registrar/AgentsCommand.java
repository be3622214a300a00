package org.vouchsafe.cli.registrar;

import java.nio.file.Path;
import java.util.Optional;
import org.vouchsafe.cli.shell.Outbox;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "agent",
        description = "Manage the registrar-agents that may submit requests on behalf of devices (BRSKI-PRM).")
final class AgentsCommand {
    @Command(
            description = "Issue a short-lived certificate for an agent. Its private key is generated on this machine.")
    int issue(
            @Parameters(paramLabel = "NAME", description = "The agent's name, such as technician-1.") String name,
            @Option(
                            names = "--lifetime",
                            paramLabel = "DURATION",
                            description = "How long the certificate is valid, at most 90d. Default: 7d.")
                    Optional<String> lifetime,
            @Option(
                            names = "--out",
                            required = true,
                            paramLabel = "DIR",
                            description = "The directory to write agent.pem, agent.key and registrar.pem to.")
                    Path folder,
            @Mixin Target target) {
        Outbox outbox = new Outbox(folder);
        SigningKey key = SigningKey.generate(KeyType.P256);
        return target.registrar((api, printer) -> {
            Item.Members agent = api.at("agents")
                    .send(
                            "POST",
                            new JsonBuilder()
                                    .put("name", name)
                                    .put("lifetime", lifetime)
                                    .put("csr", Csr.create(Name.of(name), key)));
            KeyFiles.write(
                    new Credential(key, KeyFiles.certificates(Bytes.utf8(JsonMembers.text(agent, "chain")))),
                    outbox.file("agent", ".pem"),
                    outbox.file("agent", ".key"));
            LocalFiles.write(outbox.file("registrar", ".pem"), Bytes.utf8(JsonMembers.text(agent, "registrar")));
            printer.result(
                    agent,
                    "The agent " + name + " is valid until " + JsonMembers.text(agent, "not-after")
                            + ". Use it with: masa agent collect --identity " + folder);
        });
    }

    @Command(description = "List the agents' certificates.")
    int list(@Mixin Target target) {
        return target.registrar((api, printer) -> printer.list(
                api.at("agents").all(),
                "No agents. Create one with: masa registrar agent issue NAME --out DIR",
                "name",
                "not-after",
                "revoked"));
    }

    @Command(description = "Revoke an agent. The registrar then refuses the agent and everything that it has signed.")
    int revoke(
            @Parameters(paramLabel = "NAME", description = "The agent's name, such as technician-1.") String name,
            @Mixin Target target) {
        return target.registrar((api, printer) ->
                printer.result(api.at("agents", name).send("DELETE", new JsonBuilder()), "Revoked " + name + "."));
    }
}
