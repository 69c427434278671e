namespace Qcds.Lab.Cli.Commands;

internal static class TrainingCommands
{
    public static Command[] All() => [];
}
