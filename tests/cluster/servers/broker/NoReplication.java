import org.apache.rocketmq.store.ha.DefaultHAService;

/** The replication port ignores bindAddress and listens everywhere. A lone broker needs none. */
public class NoReplication extends DefaultHAService {
    @Override
    public void start() {}

    @Override
    public void shutdown() {}
}
