using Google.Protobuf;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Service.Reproduction;

/// <summary>A finished step, kept whole as the JSON of its run or its comparison.</summary>
public static class StepFile
{
    public const string Folder = "steps";

    private const string Advice = "Delete the file, and the step is done again.";

    public static string PathOf(string step) => $"{Folder}/{step}.json";

    public static string ToJson(IMessage answer) =>
        $"{new JsonFormatter(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithIndentation()).Format(answer)}\n";

    /// <returns>The calibration that the step was done at.</returns>
    public static V1.CalibrationInForce Check(string step, string json)
    {
        (V1.Job? job, V1.CalibrationInForce? calibration) = Part.Fisher.Has(step)
            ? OriginOf(Read<V1.RunDetails>(step, json))
            : OriginOf(Read<V1.Comparison>(step, json));
        return job?.State == V1.JobState.Completed && calibration is not null
            ? calibration
            : throw new BadInputException(Require.Printable(PathOf(step)), $"this is not a finished step. {Advice}");
    }

    public static T Read<T>(string step, string json)
        where T : IMessage, new()
    {
        try
        {
            return new JsonParser(JsonParser.Settings.Default.WithIgnoreUnknownFields(true)).Parse<T>(json);
        }
        catch (Exception error) when (error is InvalidJsonException or InvalidProtocolBufferException)
        {
            throw new BadInputException(Require.Printable(PathOf(step)), $"this step cannot be read ({error.Message}). {Advice}");
        }
    }

    private static (V1.Job?, V1.CalibrationInForce?) OriginOf(V1.RunDetails run) => (run.Run?.Job, run.Calibrations.FirstOrDefault());

    private static (V1.Job?, V1.CalibrationInForce?) OriginOf(V1.Comparison comparison) => (comparison.Job, comparison.Calibration);
}
