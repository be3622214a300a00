package org.vouchsafe.cli.yang;

import picocli.CommandLine.Command;

@Command(
        description = "Compare and check YANG modules, and list a server's.",
        subcommands = {CompareCommand.class, CheckModuleCommand.class, LibraryCommand.class})
public final class YangCommand {}
