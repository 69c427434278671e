using Google.Protobuf.WellKnownTypes;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Catalog;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Service.Mapping;

/// <summary>Searches and differences of runs.</summary>
internal sealed class CatalogMessages(RunCatalog catalog, RunArchive archive, RunMessages runs)
{
    public V1.ListRunsResponse List(V1.ListRunsRequest request)
    {
        (int size, long before) = PageRequest.Of(request.PageSize, request.PageToken);
        RunSearch search = new()
        {
            Text = request.Search,
            Tags = request.Tags,
            Circuit = request.Circuit,
            States = [.. request.States.Select(ToState)],
            Since = ToTime(request.Since, "since"),
            Until = ToTime(request.Until, "until"),
        };
        FoundRuns found = catalog.Find(search, size, before);
        return new V1.ListRunsResponse
        {
            Runs = { found.Runs.Select(runs.ToMessage) },
            NextPageToken = found.HasOlder ? $"{found.Runs[^1].Job.Sequence}" : "",
            Matches = found.Matches,
        };
    }

    public V1.RunDiff Diff(string firstId, string secondId)
    {
        (StoredRun first, StoredRun second) = (archive.Get(firstId), archive.Get(secondId));
        RunDiff diff = new(first, second);
        V1.RunDiff message = new()
        {
            First = runs.ToMessage(first.Job),
            Second = runs.ToMessage(second.Job),
            Results = { diff.Results.Select(ToMessage) },
            Circuit = { diff.Circuit.Select(ToMessage) },
            Calibration = { diff.Calibration.Select(ToMessage) },
            Config = { diff.Config.Select(ToMessage) },
            Experiment = { diff.Experiment.Select(ToMessage) },
        };
        if (diff.AccuracyChange is { } change)
        {
            (message.AccuracyChange, message.AccuracyChangeError) = change;
        }

        return message;
    }

    private static JobState ToState(V1.JobState state) =>
        System.Enum.IsDefined((JobState)state) ? (JobState)state : throw new BadInputException("states", $"{(int)state} is not a state.");

    private static DateTimeOffset? ToTime(Timestamp? time, string field)
    {
        try
        {
            return time?.ToDateTimeOffset();
        }
        catch (InvalidOperationException)
        {
            throw new BadInputException(field, $"{time!.Seconds} s and {time.Nanos} ns is not a time in the years 1 to 9999.");
        }
    }

    private static V1.RunDifference ToMessage(Difference difference)
    {
        V1.RunDifference message = new() { Key = difference.Key, Remark = difference.Remark };
        if (difference.First is { } first)
        {
            message.First = first;
        }

        if (difference.Second is { } second)
        {
            message.Second = second;
        }

        if (difference.Change is { } change)
        {
            message.Change = change;
        }

        return message;
    }
}
