using System.CommandLine;
using System.Reflection;
using Google.Protobuf.Reflection;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Cli.Tests;

/// <summary>
/// released-surface.txt lists every RPC, field, enum value, command, option and config key that has been released.
/// Removing, renaming, renumbering or retyping one breaks users' programs, so lines are only ever added.
/// </summary>
public sealed class ReleasedSurfaceTests
{
    public const string UpdateVariable = "QCDS_RELEASE_SURFACE";

    private static readonly string ListPath = Repository.PathOf("tests/released-surface.txt");

    [Fact]
    public async Task Nothing_released_has_changed_and_everything_new_is_listed()
    {
        string[] now = [.. Protos(), .. Commands(Tool.Create(), "qcds"), .. await ConfigKeysAsync()];
        if (Environment.GetEnvironmentVariable(UpdateVariable) is not null)
        {
            File.WriteAllLines(ListPath, File.ReadLines(ListPath).Union(now).Order(StringComparer.Ordinal).ToList());
        }

        string[] released = File.ReadAllLines(ListPath);
        Assert.True(released.Except(now).ToList() is [], $"A breaking change to:\n{string.Join('\n', released.Except(now))}");
        Assert.True(
            now.Except(released).ToList() is [],
            $"Run this test with {UpdateVariable}=1 to release:\n{string.Join('\n', now.Except(released))}");
    }

    private static IEnumerable<string> Protos() =>
        typeof(V1.Job).Assembly.GetTypes()
            .Select(type => type.GetProperty("Descriptor", BindingFlags.Public | BindingFlags.Static)?.GetValue(null))
            .OfType<FileDescriptor>()
            .SelectMany(
                file => file.Services.SelectMany(Lines).Concat(file.MessageTypes.SelectMany(Lines))
                    .Concat(file.EnumTypes.SelectMany(Lines)));

    private static IEnumerable<string> Lines(ServiceDescriptor service) => service.Methods.Select(method =>
        $"rpc {method.FullName}({method.InputType.Name}) returns {(method.IsServerStreaming ? "stream " : "")}{method.OutputType.Name}" +
        (method.GetOptions()?.IdempotencyLevel == MethodOptions.Types.IdempotencyLevel.NoSideEffects ? ", read-only" : ""));

    private static IEnumerable<string> Lines(EnumDescriptor type) => type.Values.Select(value => $"enum {value.FullName} = {value.Number}");

    private static IEnumerable<string> Lines(MessageDescriptor message) =>
        message.Fields.InFieldNumberOrder()
            .Select(field =>
            {
                string type = field.FieldType switch
                {
                    FieldType.Message => field.MessageType.Name,
                    FieldType.Enum => field.EnumType.Name,
                    var plain => $"{plain}",
                };
                string label = field.IsRepeated ? "repeated " : field.ContainingOneof is null ? "" : $"oneof {field.ContainingOneof.Name} ";
                return $"field {field.FullName} = {field.FieldNumber}, {label}{type}";
            })
            .Concat(message.NestedTypes.SelectMany(Lines))
            .Concat(message.EnumTypes.SelectMany(Lines));

    private static IEnumerable<string> Commands(Command command, string path) =>
        command.Options.Select(option => $"command {path} {option.Name}")
            .Prepend($"command {path}")
            .Concat(command.Subcommands.SelectMany(child => Commands(child, $"{path} {child.Name}")));

    private static async Task<IEnumerable<string>> ConfigKeysAsync()
    {
        using TemporaryFolder folder = new();
        ConfigDocument config = ConfigDocument.Load(Repository.PathOf("hardware-configs/virtual-rack.toml"));
        await using LabHost host = await LabHost.StartAsync(new HostOptions(HostRole.Reader, config, folder.Path, folder.Path));
        return config.KnownKeys.Select(key => $"config {key}");
    }
}
