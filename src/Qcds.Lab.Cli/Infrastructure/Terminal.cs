namespace Qcds.Lab.Cli.Infrastructure;

/// <summary>What a command has of its process.</summary>
/// <param name="IsInteractive">Whether standard error is a terminal, where a progress bar can be redrawn.</param>
/// <param name="Interrupt">Ctrl-C: the user wants the job cancelled.</param>
/// <param name="Terminate">The process must end. A job on a server goes on; one in this process is interrupted.</param>
internal sealed record Terminal(
    TextWriter Out, TextWriter Error, bool IsInteractive, CancellationToken Interrupt, CancellationToken Terminate)
{
    /// <summary>Where a question is answered. Null if nobody is there to see it and answer.</summary>
    public TextReader? In { get; init; }
}
