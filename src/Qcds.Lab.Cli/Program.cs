using System.Runtime.InteropServices;
using System.Text;
using Qcds.Lab.Cli;

StartupProfile? profile = StartupProfile.Start(args);
try
{
    Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
}
catch (IOException)
{
    // A Windows service has no console.
}

using CancellationTokenSource interrupt = new();
using CancellationTokenSource terminate = new();

// The first signal lets the command leave the instruments safe; a second one ends the process at once.
PosixSignalRegistration On(PosixSignal signal, CancellationTokenSource source) => PosixSignalRegistration.Create(signal, context =>
{
    context.Cancel = !source.IsCancellationRequested;
    _ = source.CancelAsync();
});

using (On(PosixSignal.SIGINT, interrupt))
using (On(PosixSignal.SIGTERM, terminate))
using (On(PosixSignal.SIGHUP, terminate))
{
    Terminal terminal = new(Console.Out, Console.Error, !Console.IsErrorRedirected, interrupt.Token, terminate.Token)
    {
        // Not Console.In, whose first use sets up the terminal's line editing in every command.
        In = Console.IsInputRedirected || Console.IsErrorRedirected ? null : new StreamReader(Console.OpenStandardInput()),
    };
    int status = await Tool.RunAsync(args, terminal);
    profile?.Stop(keep: status == ExitStatus.Success);
    return status;
}

/// <summary>Declared here because ASP.NET's source generator would otherwise make it public.</summary>
internal sealed partial class Program;
