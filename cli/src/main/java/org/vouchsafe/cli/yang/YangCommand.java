package org.vouchsafe.cli.yang;

import picocli.CommandLine.Command;

@Command(
        description = "Compare and check YANG modules.",
        subcommands = {CompareCommand.class, CheckModuleCommand.class})
public final class YangCommand {}
