namespace Qcds.Lab.Core;

/// <summary>Sizes well above real use, past which a request is refused before it costs time or memory.</summary>
public static class Limits
{
    public const int MaxDepth = 1000;
    public const int MaxPoints = 1_000_000;
    public const int MaxShotsPerPoint = 10_000_000;

    /// <summary>46 days of instrument time at 4 ms a shot.</summary>
    public const long MaxShotsPerRun = 1_000_000_000;

    public const int MaxTableBytes = 128 << 20;

    /// <summary>For circuits and configs.</summary>
    public const int MaxDocumentBytes = 1 << 20;

    public const int MaxNameLength = 200;

    /// <summary>For the names of circuits and datasets, which are often paths.</summary>
    public const int MaxPathLength = 1024;
}
