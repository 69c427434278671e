using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using Qcds.Lab.VirtualRack;
using Qcds.Lab.VirtualRack.LabOne;
using Qcds.Lab.Zurich.Uploads;

namespace Qcds.Lab.Zurich.Tests;

/// <summary>
/// Holds the driver and the rack against the vendor's node documentation and command-table schema, which are not part of this repository.
/// docs/hardware.md says where to get them.
/// </summary>
public sealed class VendorFileTests
{
    /// <summary>On real devices, and used by LabOne Q, but hidden from the documentation or newer than it.</summary>
    private static readonly string[] Undocumented =
    [
        "awgs/n/pipeliner/mode", "awgs/n/pipeliner/reset", "awgs/n/synchronization/enable", "awgs/n/waveform/waves/n",
        "raw/error/clear", "raw/error/json/errors", "raw/system/awg/runtimechecks/enable", "system/synchronization/source",
    ];

    [SkippableFact]
    public async Task Every_node_that_the_driver_touches_is_documented_with_that_type_access_and_value()
    {
        Dictionary<string, JsonNode> documented = Documented();
        Interceptor recorder = new();
        await using (VirtualRackDriver driver = Racks.Driver(Racks.Settings("virtual_rack.fault=lost-results"), recorder))
        {
            await driver.TallyAsync(Programs.GroundThenExcited, 2);
            await driver.TallyAsync(Programs.GroundThenExcited with { RecordsTrace = true }, 2);
        }

        // The C binding writes the compiled programs itself.
        LinkCall[] calls =
        [
            .. recorder.Calls.Where(call => call.Path.StartsWith('/')),
            new("SetVector", ["/dev8000/awgs/0/elf/data"]),
            new("SetVector", ["/dev2000/awgs/0/elf/data"]),
        ];
        Assert.Equal(
            Undocumented, calls.Where(call => !documented.ContainsKey(call.Path)).Select(call => Pattern(call.Node)).Distinct().Order());
        Assert.All(calls.Where(call => documented.ContainsKey(call.Path)), call =>
        {
            JsonNode node = documented[call.Path];
            string type = call.Method.Replace("AndConfirm", "")[3..] switch
            {
                "Complex" => "Complex Double",
                var scalar and ("Integer" or "Double" or "String") => scalar,
                _ => "ZIVectorData",
            };
            Assert.StartsWith(type, (string)node["Type"]!, StringComparison.Ordinal);
            Assert.Contains(
                call.Method.StartsWith("Set", StringComparison.Ordinal) ? "Write" : "Read",
                (string)node["Properties"]!,
                StringComparison.Ordinal);
            if (call.Arguments is [_, long value] && node["Options"] is JsonObject options)
            {
                Assert.True(options.ContainsKey($"{value}"), $"{call.Path} has no option {value}");
            }
        });
    }

    [SkippableFact]
    public void The_rack_invents_no_node_type_or_access()
    {
        Dictionary<string, JsonNode> documented = Documented();
        using EmulatedRack rack = new(Racks.Settings(), Racks.NoDevice, TimeProvider.System);

        Assert.All(
            rack.Devices, device => Assert.All(device.Nodes.Nodes.Where(node => !Undocumented.Contains(Pattern(node.Key))), emulated =>
        {
            JsonNode node = documented[$"/{device.Serial}/{emulated.Key}"];
            string type = emulated.Value.Initial switch
            {
                long => "Integer",
                double => "Double",
                Complex => "Complex Double",
                string => "String",
                TextVector or double[] => "ZIVectorData",
                var other => $"{other}",
            };
            Assert.StartsWith(type, (string)node["Type"]!, StringComparison.Ordinal);
            Assert.Equal(((string)node["Properties"]!).Contains("Write"), emulated.Value.IsWritable);
        }));
    }

    [SkippableFact]
    public void The_AWG_module_has_the_parameters_that_the_dotnet_binding_uses()
    {
        JsonObject documented = Read("nodedoc_awgmodule.json");

        Assert.All(zhinst.ziModule.Parameters, parameter =>
            Assert.StartsWith(parameter.Value, (string)documented[$"/{parameter.Key}"]!["Type"]!, StringComparison.Ordinal));
    }

    [SkippableFact]
    public void The_command_tables_fit_the_schema()
    {
        JsonSchema schema = JsonSchema.FromText(AsDraft7(Read("ct_schema_hdawg_0.2.json")).ToJsonString());
        bool IsValid(string table) => schema.Evaluate(JsonElement.Parse(table)).IsValid;

        // The published schema is that of version 0.2, and takes no other header.
        VirtualRackSettings settings = Racks.Settings("zurich.hdawg.command_table_version='0.2'");
        CoreUpload[] cores = new RackProgram(Programs.Example, settings.Zurich).CoresFor([0, 1]);
        CoreUpload[] WithWaits() =>
            new RackProgram(Programs.Of(Programs.Rotate(1), Programs.Rotate(1).Wait(600_000)), settings.Zurich).CoresFor([0, 1]);

        Assert.All(cores, core => Assert.True(IsValid(core.CommandTable)));
        Assert.All(WithWaits(), core => Assert.True(core.CommandTable.Contains("playZero") && IsValid(core.CommandTable)));
        Assert.False(IsValid(cores[0].CommandTable.Replace("amplitude0", "amplitude2")));
        Assert.False(IsValid(cores[0].CommandTable.Replace("\"value\":1", "\"value\":2")));
    }

    /// <summary>The library does not read draft 4, which differs here only in writing "exclusiveMinimum": false for the default.</summary>
    private static JsonObject AsDraft7(JsonObject schema)
    {
        foreach ((string key, JsonNode? value) in schema.ToArray())
        {
            if (key.StartsWith("exclusive", StringComparison.Ordinal) && value?.GetValueKind() == JsonValueKind.False)
            {
                schema.Remove(key);
            }
            else if (value is JsonObject inner)
            {
                AsDraft7(inner);
            }
            else if (key == "$schema")
            {
                schema[key] = "http://json-schema.org/draft-07/schema#";
            }
        }

        return schema;
    }

    private static string Pattern(string node) =>
        string.Join('/', node.Split('/').Select(part => part.All(char.IsAsciiDigit) ? "n" : part));

    private static Dictionary<string, JsonNode> Documented() => new[] { ("hdawg8", "dev8000"), ("uhfqa", "dev2000"), ("dataserver", "") }
        .SelectMany(file => Read($"nodedoc_{file.Item1}.json").Select(node => (node.Key.Replace("dev1234", file.Item2), node.Value!)))
        .ToDictionary();

    private static JsonObject Read(string name)
    {
        string folder = Environment.GetEnvironmentVariable("QCDS_LABONE_DOCS") ?? Repository.PathOf("../shared/labone");
        Skip.IfNot(File.Exists(Path.Combine(folder, name)), "Set QCDS_LABONE_DOCS to a folder with the vendor's node files.");
        return JsonNode.Parse(File.ReadAllText(Path.Combine(folder, name)))!.AsObject();
    }
}
