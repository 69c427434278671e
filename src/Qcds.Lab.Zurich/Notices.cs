using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Qcds.Lab.Zurich;

/// <summary>What the user should know although the batch succeeds. Each notice is logged, and kept to go out with the batch.</summary>
internal sealed class Notices(ILogger logger)
{
    private readonly ConcurrentQueue<string> _kept = [];

    public void Add(string notice)
    {
        Log.Notice(logger, notice);
        _kept.Enqueue(notice);
    }

    public string[] Take()
    {
        string[] notices = [.. _kept.Distinct()];
        _kept.Clear();
        return notices;
    }
}
