import { members } from '@estes/contracts';
import { audit, handle, type Handler } from '@estes/infra';
import { formFaults } from '../agreement/form.ts';
import { change, type MembersPlatform } from '../platform.ts';
import { amended, refuseFaults } from '../records.ts';
import { chooseSettings, readSettings } from './settings.ts';

export function settingsHandlers(platform: MembersPlatform): Handler[] {
  return [
    handle(members.getSettings, (_, context) => platform.db.read(context, readSettings)),

    handle(members.updateSettings, (chosen, context) =>
      change(platform, members.updateSettings.output, context, async (tx) => {
        refuseFaults(formFaults(chosen.agreementForm ?? []));
        const before = await readSettings(tx);
        const after = amended(before, chosen);
        chooseSettings(tx, chosen);
        audit(tx, context, { record: 'settings', recordId: 'memberships', before, after });
        return after;
      }),
    ),
  ];
}
