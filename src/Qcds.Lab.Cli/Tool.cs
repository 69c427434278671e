using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Qcds.Lab.Cli.Commands;

namespace Qcds.Lab.Cli;

/// <summary>The qcds command.</summary>
internal static class Tool
{
    public static RootCommand Create()
    {
        RootCommand root =
            new("Lab control for quantum computational displacement sensing. Without --config it uses the built-in simulator.");
        Command[] commands =
        [
            .. TrainingCommands.All(),
            RunCommands.Run(),
            ListenCommand.Create(),
            RunCommands.Map(),
            RunCommands.Sweep(),
            RunCommands.PulseSweep(),
            PredictCommand.Create(),
            CompileCommand.Create(),
            .. CalibrationCommands.All(),
            FitCommand.Create(),
            .. ComparisonCommands.All(),
            .. FigureCommands.All(),
            RunsCommand.Create(),
            JobsCommand.Create(),
            InitCommand.Create(),
            .. InstrumentCommands.All(),
            ServeCommand.Create(),
            StatusCommand.Create(),
            TokenCommand.Create(),
        ];
        Array.ForEach(commands, root.Add);
        Array.ForEach(GlobalOptions.All, root.Add);
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
        return root;
    }

    /// <returns>The exit status.</returns>
    public static async Task<int> RunAsync(string[] arguments, Terminal terminal)
    {
        // An argument that starts with @ is a name, not a file of further arguments.
        ParseResult parsed =
            Create().Parse(arguments is [] ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        Output output = new(terminal, arguments.Contains(GlobalOptions.Json.Name));
        if (parsed.Action is ParseErrorAction)
        {
            string path = string.Join(
                ' ', parsed.Tokens.Where(token => token.Type == System.CommandLine.Parsing.TokenType.Command).Select(token => token.Value));
            output.Failure(
                $"{string.Join(' ', parsed.Errors.Select(error => error.Message).Distinct())} See: qcds {path} --help".Replace("  ", " "));
            return ExitStatus.BadInput;
        }

        if (parsed.Action is not null || parsed.CommandResult.Command is not QcdsCommand command)
        {
            return await parsed.InvokeAsync(
                new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error, ProcessTerminationTimeout = null });
        }

        try
        {
            Core.Input.OverwriteGuard.BeginCommand();
            await using Invocation invocation = new(parsed, terminal, output);
            return await command.RunAsync(invocation);
        }
        catch (Exception error)
        {
            (int status, string message) = ExitStatus.Explain(error, parsed.GetValue(GlobalOptions.Server));
            output.Failure(message);
            return status;
        }
    }

    private sealed class HelpWithExample(HelpAction standard) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int status = standard.Invoke(parseResult);
            parseResult.InvocationConfiguration.Output.WriteLine($"Example:\n  {ExampleOf(parseResult.CommandResult.Command)}");
            return status;
        }

        private static string ExampleOf(Command command) => (command as QcdsCommand)?.Example ?? ExampleOf(command.Subcommands[0]);
    }
}
