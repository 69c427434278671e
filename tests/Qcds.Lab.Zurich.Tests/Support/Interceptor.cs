using System.Net;
using System.Reflection;
using Qcds.Lab.Zurich.LabOne;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Tests.Support;

/// <summary>A call to a LabOne link.</summary>
internal sealed record LinkCall(string Method, object?[] Arguments)
{
    /// <summary>The connection that it was made on.</summary>
    public ILabOneLink? Link { get; init; }

    public string Path => Arguments.FirstOrDefault() as string ?? "";

    /// <summary>The path without the device's serial.</summary>
    public string Node => Path.Split('/', 3).Last();
}

/// <summary>Sits between the driver and a rack. It records the driver's calls, and can change them or send them another way.</summary>
internal sealed class Interceptor
{
    public List<LinkCall> Calls { get; } = [];

    /// <summary>Given a call and the means to make it, returns its result.</summary>
    public Func<LinkCall, Func<object?>, object?> Handle { get; init; } = (_, proceed) => proceed();

    public Func<IRackConnector, ILabOneLink> Open { get; init; } = rack => rack.OpenLabOne();

    public Func<IRackConnector, SourceSettings, EndPoint> AddressOf { get; init; } = (rack, source) => rack.AddressOf(source);

    public IRackConnector Before(IRackConnector rack) => new Connector(this, rack);

    internal class Proxy : DispatchProxy
    {
        public Func<MethodInfo, object?[], object?> Forward { get; set; } = null!;

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => Forward(targetMethod!, args!);
    }

    private sealed class Connector(Interceptor owner, IRackConnector rack) : IRackConnector
    {
        public bool IsSimulated => true;

        public void RequireAddresses() => rack.RequireAddresses();

        public string LoadLibrary() => rack.LoadLibrary();

        public EndPoint AddressOf(SourceSettings source) => owner.AddressOf(rack, source);

        public ILabOneLink OpenLabOne()
        {
            ILabOneLink link = owner.Open(rack);
            ILabOneLink proxy = DispatchProxy.Create<ILabOneLink, Proxy>();
            ((Proxy)proxy).Forward = (method, arguments) =>
            {
                LinkCall call = new(method.Name, arguments) { Link = link };
                lock (owner.Calls)
                {
                    owner.Calls.Add(call);
                }

                return owner.Handle(call, () => method.Invoke(link, BindingFlags.DoNotWrapExceptions, null, arguments, null));
            };
            return proxy;
        }
    }
}
