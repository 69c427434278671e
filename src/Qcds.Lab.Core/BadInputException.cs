namespace Qcds.Lab.Core;

/// <summary>
/// A fault in what the user gave us, or a request beyond the device's reach.
/// It becomes INVALID_ARGUMENT over gRPC and exit status 2 on the command line.
/// </summary>
/// <param name="field">Where the fault is, such as "points.csv row 3" or "device.t1_us".</param>
/// <param name="problem">The value, the limit it breaks and, where there is one, the remedy.</param>
public sealed class BadInputException(string field, string problem) : Exception($"{field}: {problem}")
{
    public string Field { get; } = field;

    public string Problem { get; } = problem;
}
