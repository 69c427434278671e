using System.Globalization;
using System.Text.Json.Nodes;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Core.Circuits;

/// <summary>The JSON form of a circuit file's optional field "training".</summary>
public static class TrainingRecordFile
{
    public static TrainingRecord Read(JsonFields training) => new(
        training.Object("calibration", ReadCalibration),
        training.Object(
            "pulses", pulses => new PulseTiming(pulses.Number("rotation_ns"), pulses.Number("push_ns"), pulses.Number("ecd_gap_ns"))),
        Figure(training, "photon_number"),
        Figure(training, "pulse_accuracy"),
        Figure(training, "predicted_accuracy"),
        training.Text("recipe"),
        ReadSeed(training))
    {
        Classes = training.Has("classes") ? training.Object("classes", PredictedClasses.Read) : null,
        FalseAlarmRate = training.Has("false_alarm")
            ? training.Number("false_alarm", FalseAlarmTarget.LeastRate, FalseAlarmTarget.MostRate)
            : null,
    };

    public static JsonObject ToJson(TrainingRecord record)
    {
        JsonObject fields = CommonFields(record);
        if (record.Classes is { } classes)
        {
            fields["classes"] = classes.ToJson();
        }

        if (record.FalseAlarmRate is { } rate)
        {
            fields["false_alarm"] = rate;
        }

        return fields;
    }

    /// <summary>Null for a figure that was not computed.</summary>
    public static double? Known(double figure) => double.IsNaN(figure) ? null : figure;

    private static JsonObject CommonFields(TrainingRecord record) => new()
    {
        ["recipe"] = record.Recipe,

        // As text, because many JSON readers would round a 64-bit number.
        ["seed"] = record.Seed.ToString(CultureInfo.InvariantCulture),
        ["photon_number"] = Known(record.PhotonNumber),
        ["pulse_accuracy"] = Known(record.PulseAccuracy),
        ["predicted_accuracy"] = Known(record.PredictedAccuracy),
        ["pulses"] = new JsonObject
        {
            ["rotation_ns"] = record.Pulses.RotationNs,
            ["push_ns"] = record.Pulses.PushNs,
            ["ecd_gap_ns"] = record.Pulses.EcdGapNs,
        },
        ["calibration"] =
            new JsonObject(DeviceKey.ToValues(record.Calibration).Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)entry.Value))),
    };

    private static double Figure(JsonFields training, string name) => training.Has(name) ? training.Number(name) : double.NaN;

    private static DeviceParameters ReadCalibration(JsonFields values) =>
        DeviceKey.FromValues(
            DeviceKey.OfCalibration.Where(key => values.Has(key.Name)).ToDictionary(key => key.Name, key => values.Number(key.Name)));

    private static ulong ReadSeed(JsonFields training)
    {
        string text = training.Text("seed");
        return ulong.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out ulong seed)
            ? seed
            : throw training.Fault("seed", $"{Require.Quote(text)} is not a whole number from 0 to {ulong.MaxValue}.");
    }
}
