using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Zurich;

/// <summary>
/// A driver with instruments that can be looked at between jobs. Both methods are safe from any thread, and never disturb a job.
/// </summary>
public interface IRackDriver : IDriver
{
    /// <summary>Checks every instrument with all outputs off, and leaves them off.</summary>
    /// <param name="sample">A program to tune the sources to and to load. It is not played.</param>
    /// <returns>Null while a job has the instruments.</returns>
    Task<IReadOnlyList<Finding>?> ExamineAsync(PulseProgram sample, CancellationToken cancellation);

    /// <summary>
    /// Switches the rack off, checks its clocks, and puts the outcome in the status. A job or a cancellation ends it quietly.
    /// </summary>
    Task ProbeAsync(CancellationToken cancellation);
}
