using Google.Protobuf.WellKnownTypes;
using Qcds.Lab.Runs.Listenings;

namespace Qcds.Lab.Service.Mapping;

internal static class ListeningMessages
{
    public static V1.ListeningResult ToMessage(this ListeningSummary summary) => new()
    {
        UntilCancelled = summary.UntilCancelled,
        Ones = summary.Ones,
        WindowStartNs = summary.WindowStartNs,
        WindowNs = summary.WindowNs,
        Share = summary.Share is not { } share ? null : new()
        {
            ShareB = share.ShareB,
            ShareBError = share.Error,
            ShotNoiseError = share.ShotNoiseError,
            IntervalLow = share.IntervalLow,
            IntervalHigh = share.IntervalHigh,
        },
        Confusion = summary.Confusion is not { } used ? null : new()
        {
            Source = used.Source,
            Origin = used.Origin,
            RunId = used.RunId ?? "",
            PA = used.Rates.PA,
            PAError = used.Rates.PAError,
            PB = used.Rates.PB,
            PBError = used.Rates.PBError,
        },
    };

    public static V1.HeardBatch ToMessage(this HeardBatch batch) => new()
    {
        FirstShotAt = DateTimeOffset.UnixEpoch.AddSeconds(batch.FirstShotAt).ToTimestamp(),
        PeriodSeconds = batch.PeriodSeconds,
        Shots = batch.Shots,
        Ones = batch.Ones,
    };
}
